import { Readable } from 'node:stream'
import { expectOutcome, type Outcome } from '../api/outcomes.js'
import { andThen, type Awaitable } from '../base/awaitable.js'
import type { Exchange } from '../exchange/exchange.js'

export function process(exchange: Exchange): Awaitable<Outcome> {
  const { running, instance, usedFormToken } = exchange
  exchange.stage('process')
  usedFormToken?.began()
  return andThen(exchange.inTime(instance.process()), (returned) => {
    const outcome = expectOutcome(returned, running.label, 'process')
    usedFormToken?.ended(outcome)
    if (outcome.kind === 'file' && outcome.source instanceof Readable) {
      exchange.notes.holdSource(outcome.source)
    }
    return outcome
  })
}
