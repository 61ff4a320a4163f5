/** All that can refuse a request before its body is read. */
import type { User } from '../api/context.js'
import type { Outcome } from '../api/outcomes.js'
import { authenticate, isStranger } from '../auth/authenticate.js'
import { refuseCrossSite } from '../auth/cross-site.js'
import { countRequest } from '../auth/rate-limit.js'
import { signInRedirect } from '../auth/sign-in.js'
import type { Awaitable } from '../base/awaitable.js'
import { HttpError } from '../base/http-error.js'
import { toList } from '../base/values.js'
import type { Command } from '../commands/command.js'
import type { Exchange } from '../exchange/exchange.js'

/** Throws a refusal, or answers with the way to the sign-in page, or lets the request through. */
export function guard(exchange: Exchange): Awaitable<Outcome | undefined> {
  const { request, running: command } = exchange
  exchange.stage('guard')
  if (!request.isSafe) refuseCrossSite(exchange)
  const hasNothingToCheck = !command.rateLimit && command.access.length === 0 && isStranger(exchange)
  return hasNothingToCheck ? undefined : admit(exchange)
}

async function admit(exchange: Exchange): Promise<Outcome | undefined> {
  const { request, running: command } = exchange
  // By address comes first, so that guessing tokens is limited too.
  if (command.rateLimit && command.rateLimit.by !== 'user') await countRequest(exchange, command.rateLimit)
  try {
    await authenticate(exchange)
  } catch (err) {
    // With the sessions or the users out of reach, a public page is still worth showing.
    if (command.access.length > 0 || !request.isSafe || request.headers.authorization) throw err
    exchange.authenticatedBy = 'nobody'
    exchange.log.warn({ err }, 'The user could not be loaded, so the page is shown as to a stranger.')
  }
  if (command.rateLimit?.by === 'user') await countRequest(exchange, command.rateLimit)
  return (await mayUse(exchange, command.access)) ? undefined : refuse(exchange)
}

export async function guardNearMiss(
  exchange: Exchange,
  near: readonly Command[],
): Promise<Outcome | undefined> {
  const rateLimit = near[0]?.rateLimit
  if (rateLimit && rateLimit.by !== 'user') await countRequest(exchange, rateLimit)
  await authenticate(exchange)
  for (const command of near) {
    exchange.command = command
    if (await mayUse(exchange, command.access)) return undefined
  }
  return refuse(exchange)
}

export function mayUse(exchange: Exchange, access: Command['access']): Awaitable<boolean> {
  return access.length === 0 || meetsAll(exchange, access)
}

async function meetsAll(exchange: Exchange, access: Command['access']): Promise<boolean> {
  const { user } = exchange
  exchange.isPersonal = true
  for (const rule of access) {
    const isMet =
      typeof rule === 'function' ? await exchange.inTime(rule(exchange)) : user && fits(user, rule)
    if (!isMet) return false
  }
  return true
}

function fits({ roles }: User, rule: 'user' | { role: string | readonly string[] }): boolean {
  return rule === 'user' || toList(roles).some((role) => toList(rule.role).includes(role))
}

function refuse(exchange: Exchange): Outcome {
  const { user, request, settings, authenticatedBy } = exchange
  if (user) throw new HttpError(403, 'front.forbidden')
  exchange.varyBy('Accept')
  if (settings.auth.login && request.isFromBrowser && authenticatedBy !== 'bearer') {
    return signInRedirect(exchange, settings.auth.login)
  }
  const [message, challenge] =
    authenticatedBy === 'bearer'
      ? ['The bearer token is not valid.', 'Bearer error="invalid_token"']
      : ['Sign in, or send a bearer token.', 'Bearer']
  throw new HttpError(401, message, { headers: { 'www-authenticate': challenge } })
}
