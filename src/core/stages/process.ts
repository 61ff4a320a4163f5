import { expectOutcome, type Outcome, sourceOf } from '../api/outcomes.js'
import { closeSource } from '../base/streams.js'
import type { Exchange } from '../exchange/exchange.js'
import { Around } from './around.js'

export function process(exchange: Exchange): Promise<Outcome> {
  const { running, usedFormToken } = exchange
  exchange.stage('process')
  usedFormToken?.began()
  if (running.around.length === 0) return runCommand(exchange, usedFormToken)
  // `around` may still roll back, so it records the token's result itself.
  return new Around(exchange, () => runCommand(exchange, undefined)).run()
}

async function runCommand(exchange: Exchange, token: Exchange['usedFormToken']): Promise<Outcome> {
  const { running, instance } = exchange
  const work = instance.process()
  try {
    const outcome = expectOutcome(await exchange.inTime(work), running.label, 'process')
    token?.ended(outcome)
    exchange.notes.holdSource(sourceOf(outcome))
    return outcome
  } catch (error) {
    // A command that has timed out may still return a stream later. Close it, or it would leak.
    if (work instanceof Promise) work.then((late) => closeSource(sourceOf(late))).catch(() => {})
    throw error
  }
}
