/** Decides what an error means. How it looks is in render/problem.ts. */
import { inspect } from 'node:util'
import type { FrontResponse } from '../api/host.js'
import { expectOutcome, type Outcome } from '../api/outcomes.js'
import { FrontError } from '../base/front-error.js'
import { HttpError } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'
import { type Problem, renderProblem } from '../render/problem.js'

export function asError(thrown: unknown, { command }: Exchange): Error {
  if (!(thrown instanceof Error)) {
    const who = command?.label ?? 'A filter or resolver'
    return new FrontError(
      'FC_BAD_OUTCOME',
      `${who} threw ${inspect(thrown)}, which has no stack. Throw an Error or an HttpError.`,
    )
  }
  // Node's own functions wrap the reason for which `signal` aborted.
  return thrown.name === 'AbortError' && thrown.cause instanceof HttpError ? thrown.cause : thrown
}

/** Asks the command's `onError`, then the config's `errors`. It never rejects. */
export async function recover(
  exchange: Exchange,
  error: Error,
  answer: (exchange: Exchange, outcome: Outcome) => Promise<FrontResponse>,
): Promise<FrontResponse> {
  exchange.notes.fail(error)
  exchange.restartClock()
  try {
    const handled = await exchange.inTime(exchange.usedInstance?.onError?.(error))
    if (handled !== undefined) {
      const outcome = expectOutcome(handled, exchange.running.label, 'onError')
      if (outcome.kind === 'form') exchange.usedFormToken?.ended(outcome)
      return await answer(exchange, outcome)
    }
  } catch (thrown) {
    const next = asError(thrown, exchange)
    if (missedItsInput(exchange, next, error)) {
      exchange.log.warn(
        { err: next },
        'onError() failed for a request that was refused before it had an input.',
      )
    } else {
      if (next !== error) next.cause ??= error
      error = next
      exchange.notes.fail(error)
    }
  }
  return renderProblem(exchange, problemOf(error, exchange), error)
}

/** The types promise `onError` a `this.input`, which a malformed body never gives. That refusal must not become a 500. */
function missedItsInput({ command, usedInstance }: Exchange, thrown: Error, original: Error): boolean {
  const isRefusal = original instanceof HttpError && original.status < 500
  const hasNoInput = command?.input !== undefined && usedInstance?.input === undefined
  return isRefusal && hasNoInput && thrown instanceof TypeError
}

function problemOf(error: Error, { settings }: Exchange): Problem {
  const known = error instanceof HttpError ? error : undefined
  const mapping = settings.errors.find(({ type }) => error instanceof type)
  const status = mapping?.status ?? known?.status ?? 500
  // The message of a server's fault is for the log, unless an HttpError was written for the visitor.
  const isForVisitor = status < 500 || (known !== undefined && status !== 500)
  return {
    status,
    message: mapping?.message ?? (isForVisitor ? error.message : undefined),
    view: mapping?.view,
    errors: known?.errors,
    headers: known?.headers,
  }
}
