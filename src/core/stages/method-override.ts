import { HttpError } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'
import { mayUse } from './guard.js'
import type { Lookup } from './lookup.js'

const OVERRIDES = ['PUT', 'PATCH', 'DELETE']

/** Lets a form's POST stand for another method, through `_method` in the query or in a URL-encoded body. */
export async function overrideMethod(exchange: Exchange, lookup: Lookup): Promise<void> {
  const { request } = exchange
  const named = request.query._method ?? (await methodInBody(exchange, lookup))
  if (named === undefined) return
  const method = String(named).toUpperCase()
  if (method !== 'POST' && !OVERRIDES.includes(method)) {
    throw new HttpError(400, '_method takes PUT, PATCH or DELETE.')
  }
  request.method = method
}

/** No body is read for someone who could use none of the commands that it might choose. */
async function methodInBody(exchange: Exchange, lookup: Lookup): Promise<string | undefined> {
  if (exchange.request.contentType !== 'application/x-www-form-urlencoded') return undefined
  for (const method of OVERRIDES) {
    for (const { command } of lookup(method)?.candidates ?? []) {
      await exchange.identity.authenticate()
      // A predicate needs the resolved command, so it waits for the guard stage.
      const rules = command.accessBeforeScopes.filter((rule) => typeof rule !== 'function')
      if (!(await mayUse(exchange, rules))) continue
      const limits = lookup('POST')?.candidates[0]?.command.limits ?? command.limits
      const bytes = await exchange.body.bytes(limits.body > command.limits.body ? limits : command.limits)
      return /(?:^|&)_method=([^&]*)/.exec(bytes.toString('latin1'))?.[1]
    }
  }
  // With no POST here either, the guard of an overriding command gives the truest refusal: 401 or 403, not 405.
  return lookup('POST') ? undefined : OVERRIDES.find((method) => lookup(method))
}
