/** Decides what an error means. How it looks is in render/problem.ts. */
import { inspect } from 'node:util'
import type { FrontResponse } from '../api/host.js'
import { expectOutcome, type Outcome } from '../api/outcomes.js'
import { FrontError } from '../base/front-error.js'
import { HttpError } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'
import { isOwnForm } from '../forms/drafts/index.js'
import { wantsProblemDetails } from '../http/negotiation.js'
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
  const flashed = exchange.usedFlashes?.added()
  try {
    const handled = await exchange.inTime(exchange.usedInstance?.onError?.(error))
    if (handled !== undefined) {
      const outcome = expectOutcome(handled, exchange.running.label, 'onError')
      if (outcome.kind === 'form') exchange.usedFormToken?.ended(outcome)
      if (flashed && (outcome.status ?? 0) >= 500) exchange.flashes.forget(flashed)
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
  const problem = problemOf(error, exchange)
  if (problem.status >= 500) exchange.flashes.withhold()
  if (mayTryAgain(exchange, problem)) {
    try {
      return await answer(exchange, formWith(exchange, problem))
    } catch (err) {
      exchange.log.error({ err }, 'The form could not be shown again, so the error page was sent.')
    }
  }
  return renderProblem(exchange, problem, error)
}

/** Whether the command's work was undone, and sending its form again may succeed. */
function mayTryAgain(exchange: Exchange, { status, view }: Problem): boolean {
  const { wasUndone, wasForwarded, running, usedInstance, application } = exchange
  if (!wasUndone || wasForwarded || !running.form || !usedInstance || !isOwnForm(exchange)) return false
  const hasOwnPage = view !== undefined || (application.dev !== undefined && status === 500)
  return !hasOwnPage && ![401, 403, 404, 410].includes(status) && !wantsProblemDetails(exchange)
}

function formWith(exchange: Exchange, { status, message, errors = [], headers }: Problem): Outcome {
  const ofFields = Object.fromEntries(errors.map((error) => [error.field, error.message]))
  return exchange.reject({ '': message ?? 'front.tryAgain', ...ofFields }, { status, headers })
}

/**
 * `this.input` is typed as present, but a malformed body leaves it undefined. A TypeError from `onError` then must not turn
 * the 4xx into a 500.
 */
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
