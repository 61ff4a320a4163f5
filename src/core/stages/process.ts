import { Readable } from 'node:stream'
import { expectOutcome, type Outcome } from '../api/outcomes.js'
import type { Exchange } from '../exchange/exchange.js'

export async function process(exchange: Exchange): Promise<Outcome> {
  const { running, instance, usedFormToken } = exchange
  exchange.stage('process')
  usedFormToken?.began()
  const outcome = expectOutcome(await exchange.inTime(instance.process()), running.label, 'process')
  usedFormToken?.ended(outcome)
  if (outcome.kind === 'file' && outcome.source instanceof Readable) exchange.notes.holdSource(outcome.source)
  return outcome
}
