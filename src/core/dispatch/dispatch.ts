import type { FrontResponse } from '../api/host.js'
import type { CommandOutcome, Outcome } from '../api/outcomes.js'
import { andThen, type Awaitable } from '../base/awaitable.js'
import { FrontError } from '../base/front-error.js'
import type { Exchange } from '../exchange/exchange.js'
import { allowFormsTo } from '../http/form-action.js'
import { render } from '../render/render.js'
import { allow } from '../stages/allow.js'
import { bind } from '../stages/bind.js'
import { guard } from '../stages/guard.js'
import { afterCompletion, postHandle, preHandle } from '../stages/interceptors.js'
import { load } from '../stages/load.js'
import { negotiateEarly } from '../stages/negotiate.js'
import { process } from '../stages/process.js'
import { mayBeRepeated, openReceipt, settleReceipt } from '../stages/repeat.js'
import { resolve } from '../stages/resolve.js'
import { revalidate } from '../stages/revalidate.js'
import { leaveScopes, scope, settleVariables } from '../stages/scope.js'
import { publishEnd, publishStart } from './diagnostics.js'
import { asError, recover } from './errors.js'
import { fillVariables } from './variables.js'

/** Each may answer in place of the command: with a sign-in redirect, a form or a 304. */
const BEFORE_PROCESS = [guard, scope, preHandle, load, allow, bind, negotiateEarly, revalidate, openReceipt]
const MAX_FORWARDS = 10

/** The whole way of a request, inside the filters. It always ends in exactly one response. */
export async function dispatch(exchange: Exchange): Promise<FrontResponse> {
  let response: FrontResponse
  let error: Error | undefined
  publishStart(exchange)
  try {
    response = await andThen(resolve(exchange), (outcome) => answer(exchange, outcome))
  } catch (thrown) {
    error = asError(thrown, exchange)
    response = await recover(exchange, error, answer)
  }
  if (exchange.usedFormToken) await exchange.usedFormToken.settle(response)
  const first = mayBeRepeated(exchange) && (await settleReceipt(exchange, response))
  if (first) response = await answer(exchange, first)
  const completing = exchange.entered.length > 0 && afterCompletion(exchange, error)
  if (completing) await completing
  if (exchange.commands.hosts.length > 0) {
    allowFormsTo(
      response.headers,
      exchange.commands.hosts.map(({ host }) => host.shape),
    )
  }
  publishEnd(exchange, response, error)
  return response
}

/** Runs commands for as long as the outcome names one: first the resolved one, then each `forwardTo`. */
export async function answer(exchange: Exchange, outcome: Outcome): Promise<FrontResponse> {
  while (outcome.kind === 'command') {
    const call = outcome
    const input = enter(exchange, call)
    const pending = beforeProcess(exchange, input)
    const early = pending instanceof Promise ? await pending : pending
    const result = early ?? postHandle(exchange, await process(exchange))
    outcome = result instanceof Promise ? await result : result
    if (exchange.wasForwarded) carryOver(call, outcome)
  }
  return render(exchange, outcome)
}

function beforeProcess(exchange: Exchange, input?: object, from = 0): Awaitable<Outcome | undefined> {
  for (let at = from; at < BEFORE_PROCESS.length; at++) {
    const early = BEFORE_PROCESS[at]?.(exchange, input)
    if (early instanceof Promise) return early.then((late) => late ?? beforeProcess(exchange, input, at + 1))
    if (early) return early
  }
  return undefined
}

/** Returns the input that a `forwardTo` gives to the command. */
function enter(exchange: Exchange, { name, input }: CommandOutcome): object | undefined {
  const { trail, commands } = exchange
  const command = exchange.running.name === name ? exchange.running : commands.get(name, 'forwardTo()')
  if (trail.length > MAX_FORWARDS) {
    const way = trail.slice(0, 4).map((ran) => ran.name)
    throw new FrontError(
      'FC_FORWARD_LOOP',
      `forwardTo() goes round in a loop: ${way.join(' → ')} → … Let one of them answer.`,
    )
  }
  fillVariables(exchange.request, command, input)
  exchange.enter(command)
  if (exchange.scopes) leaveScopes(exchange)
  return command.scopes.length > 0 ? settleVariables(exchange, input) : input
}

function carryOver(call: CommandOutcome, outcome: Outcome): void {
  outcome.headers = { ...call.headers, ...outcome.headers }
  outcome.cookies = { ...call.cookies, ...outcome.cookies }
}
