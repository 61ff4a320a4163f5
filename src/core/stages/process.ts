import { Readable } from 'node:stream'
import { EXCHANGE, type FrontCommand } from '../api/front-command.js'
import { expectOutcome, type Outcome } from '../api/outcomes.js'
import { andThen, type Awaitable } from '../base/awaitable.js'
import type { Exchange } from '../exchange/exchange.js'

export function instanceOf(exchange: Exchange): FrontCommand {
  if (!exchange.instance) {
    exchange.instance = new exchange.running.Class(exchange)
    // A subclass's constructor may not have passed it on.
    exchange.instance[EXCHANGE] = exchange
  }
  return exchange.instance
}

export function process(exchange: Exchange): Awaitable<Outcome> {
  const { running } = exchange
  // After a `forwardTo`, the first command's work stays done, whatever the next one does.
  const claim = exchange.claim?.state === 'done' ? undefined : exchange.claim
  exchange.stage('process')
  if (claim) claim.state = 'running'
  return andThen(exchange.inTime(instanceOf(exchange).process()), (returned) => {
    const outcome = expectOutcome(returned, running.label, 'process')
    if (claim) claim.state = outcome.kind === 'form' ? 'unused' : 'done'
    if (outcome.kind === 'file' && outcome.source instanceof Readable) exchange.source = outcome.source
    return outcome
  })
}
