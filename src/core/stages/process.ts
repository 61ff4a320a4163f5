import { Readable } from 'node:stream'
import { andThen } from '../and-then.js'
import { EXCHANGE, type FrontCommand } from '../commands/front-command.js'
import { isOutcome, type Outcome } from '../commands/outcomes.js'
import type { Awaitable } from '../context.js'
import { FrontError } from '../front-error.js'
import type { Exchange } from './exchange.js'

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

export function expectOutcome(value: unknown, owner: string, method: string): Outcome {
  if (isOutcome(value)) return value
  throw new FrontError(
    'FC_BAD_OUTCOME',
    `${owner}.${method}() returned ${value === undefined ? 'nothing' : 'a value that is not an outcome'}. Return forward(), redirect(), json() or text().`,
  )
}
