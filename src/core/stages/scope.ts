import type { Outcome } from '../api/outcomes.js'
import type { Awaitable } from '../base/awaitable.js'
import { notFound } from '../base/http-error.js'
import { toList } from '../base/values.js'
import { RequestScopes } from '../commands/scopes.js'
import type { Exchange } from '../exchange/exchange.js'
import { convert } from '../input/convert.js'
import { FieldNode } from '../input/field-tree.js'
import type { Shape } from '../input/shape.js'
import { conversionFor } from '../forms/sent/index.js'
import { mayUse, refuse } from './guard.js'

/** Finds the record of each of the command's scopes, and then asks its `access`, with the roles that they give. */
export function scope(exchange: Exchange): Awaitable<Outcome | undefined> {
  return exchange.running.scopes.length > 0 ? enterScopes(exchange) : undefined
}

async function enterScopes(exchange: Exchange): Promise<Outcome | undefined> {
  const { running, user } = exchange
  exchange.stage('scope')
  let mayGoOn = false
  try {
    const scopes = await loadScopes(exchange)
    mayGoOn = await mayUse(exchange, running.access, scopes.rolesIn(running, user))
  } finally {
    // An error page must not show a record to someone who was refused.
    if (!mayGoOn) leaveScopes(exchange)
  }
  return mayGoOn ? undefined : refuse(exchange)
}

async function loadScopes(exchange: Exchange): Promise<RequestScopes> {
  const { running, request, user } = exchange
  const variables = Object.fromEntries(running.scopeVariables.map((name) => [name, request.params[name]]))
  if (!Object.values(variables).every(Boolean)) throw notFound()
  const scopes = (exchange.scopes ??= new RequestScopes())
  exchange.scope = {}
  for (const scope of running.scopes) {
    const record = await exchange.inTime(scope.load(exchange))
    if (record === undefined || record === null || record === false) throw notFound()
    exchange.scope = { ...exchange.scope, [scope.name]: record }
    scopes.enter(scope, user, toList(await exchange.inTime(scope.roles?.(record, exchange))))
  }
  scopes.variables = { ...scopes.variables, ...variables }
  return scopes
}

export function leaveScopes(exchange: Exchange): void {
  exchange.scopes?.leave()
  exchange.scope = undefined
}

/**
 * Gives each variable of the running command's scopes its one value: the host name's, or else the one that an earlier
 * command of this request had. It returns the input of a `forwardTo`, in which those values replace any others.
 */
export function settleVariables(exchange: Exchange, forwarded: object | undefined): object | undefined {
  const { request, running } = exchange
  const inHost = running.host ? running.host.match(request.host) : {}
  const earlier = exchange.scopes?.variables ?? {}
  if (!inHost || Object.keys(inHost).some((name) => (earlier[name] ?? inHost[name]) !== inHost[name])) {
    throw notFound()
  }
  const input: Record<string, unknown> | undefined = forwarded && { ...forwarded }
  for (const name of running.scopeVariables) {
    const value = inHost[name] ?? earlier[name] ?? request.params[name]
    request.params = { ...request.params, [name]: value }
    if (!input) continue
    const shape = running.input?.fields.get(name)
    if (shape) input[name] = convertText(exchange, name, value ?? '', shape)
    else delete input[name]
  }
  return input
}

/** A forwarded input is not converted as a request's is, so `z.int()` would refuse the variable's text. */
function convertText(exchange: Exchange, name: string, text: string, shape: Shape): unknown {
  const root = new FieldNode()
  root.put(name, text)
  return convert(root.children?.get(name), shape, name, conversionFor(exchange, false))
}
