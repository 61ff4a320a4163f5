import type { FrontCommand } from '../api/front-command.js'
import type { Outcome } from '../api/outcomes.js'
import type { Awaitable } from '../base/awaitable.js'
import { notFound } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'
import { SentForm, Submission } from '../forms/sent/index.js'
import { errorsByField } from '../input/field-errors.js'
import { bindAddress } from './bind-address.js'
import { needsToken } from '../forms/once/index.js'

/** Finds the command's record. From here on, errors go to the command's `onError`. */
export function load(exchange: Exchange, forwarded?: object): Awaitable<Outcome | undefined> {
  const { running, instance } = exchange
  return running.options.load ? loadRecord(exchange, instance, forwarded) : undefined
}

async function loadRecord(
  exchange: Exchange,
  instance: FrontCommand,
  forwarded: object | undefined,
): Promise<Outcome | undefined> {
  const { running, request } = exchange
  exchange.stage('load')
  let submission = new Submission(exchange)
  const isInBody = (name: string) => !submission.has(name)
  // Under `?command=`, or where no path has a variable, a form may carry its record's id in the body.
  const hasLooseId =
    running.variables.length === running.scopeVariables.length && running.input?.fields.has('id')
  const keys = hasLooseId ? [...running.needsOfLoad, 'id'] : running.needsOfLoad
  if (!request.isSafe && !forwarded && keys.some(isInBody)) {
    submission = new Submission(exchange, await exchange.body.parse(running.limits))
  }
  const isNeeded = (field: string) => !hasLooseId || running.needsOfLoad.includes(field)
  const errors = (await bindAddress(exchange, forwarded, submission, keys)).filter(({ field }) =>
    isNeeded(field),
  )
  if (errors.length > 0) {
    if (running.form || errors.some(({ field }) => running.variables.includes(field))) throw notFound()
    return exchange.reject(Object.fromEntries(errorsByField(running, exchange.language, errors, [])))
  }

  const record = await exchange.inTime(running.options.load?.(exchange))
  if (record === undefined || record === null || record === false) return answerMissing(exchange)
  exchange.record = record
  Object.assign(instance, { record })
}

/** The first half of a double click may have deleted the record. The second then gets the same answer. */
async function answerMissing(exchange: Exchange): Promise<Outcome> {
  if (!exchange.request.isSafe && needsToken(exchange)) {
    const body = await exchange.body.parse(exchange.running.limits)
    const answer = await exchange.formToken.claim(new SentForm(exchange, body).token, body)
    if (answer?.kind === 'redirect') return answer
  }
  throw notFound()
}
