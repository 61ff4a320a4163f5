/** Gives the second half of a double click the first one's answer, where it would else be told that something is gone. */
import { createHmac } from 'node:crypto'
import type { FrontResponse } from '../api/host.js'
import type { Outcome } from '../api/outcomes.js'
import type { Exchange } from '../exchange/exchange.js'
import { type FirstAnswer, Receipt } from '../forms/once/index.js'
import { presentedId } from '../session/session.js'

/** The requests that have reached `process()`. No answer waits for its receipt to be written, or fails with it. */
const opened = new WeakMap<Exchange, { receipt: Promise<Receipt | undefined>; hasToken: boolean }>()

/** Browsers name the origin of each form that they send. A form that needs no record, link or token spends none. */
export function mayBeRepeated({ request, trail: [command], identity }: Exchange): boolean {
  if (request.isSafe || !request.headers.origin || request.hasJsonBody || !command) return false
  const { form, load, signed, once } = command.options
  return Boolean(!form || load || signed || once || command.scopes.length > 0) && !identity.isProgram
}

export function openReceipt(exchange: Exchange): undefined {
  if (!mayBeRepeated(exchange) || opened.has(exchange)) return
  const receipt = receiptOf(exchange).then((one) => one?.open(exchange.timeLeft()))
  const hasToken = exchange.usedFormToken?.isClaimed ?? false
  opened.set(exchange, { receipt: receipt.catch(() => undefined), hasToken })
}

/** Records the response for a repeat. If this request is the repeat, it resolves to the outcome to send instead. */
export async function settleReceipt(
  exchange: Exchange,
  response: FrontResponse,
): Promise<Outcome | undefined> {
  const own = opened.get(exchange)
  const answer = own && answerIn(exchange, response, own.hasToken)
  const closed = own?.receipt.then((receipt) => receipt?.close(answer)).catch(() => {})
  const isGone = response.status === 404 || response.status === 410 || (!own && exchange.usedSession?.isGone)
  if (!isGone) return undefined
  await closed
  try {
    const first = await (await receiptOf(exchange))?.firstAnswer(exchange.signal)
    return first && (await repeat(exchange, first))
  } catch {
    // If the store fails, send this request's own response.
    return undefined
  }
}

/** Undefined where nothing tells this visitor from another, who must not get their answer. */
async function receiptOf(exchange: Exchange): Promise<Receipt | undefined> {
  const { request, trail, settings, host } = exchange
  const { form, input, options, limits } = trail[0] ?? exchange.running
  const visitor = presentedId(exchange) ?? exchange.user?.id ?? (options.signed && request.ip)
  if (!visitor) return undefined
  const body = (form ?? input) && (await exchange.body.parseText(limits))
  // A refused request keeps no files, so only the texts can be compared.
  const texts = Object.entries(body?.fields ?? {}).filter(
    ([, value]) => typeof [value].flat()[0] === 'string',
  )
  const sent = [visitor, request.headers['user-agent'], request.host, request.method, host.url, texts]
  const digest = createHmac('sha256', settings.secret?.[0] ?? '').update(JSON.stringify(sent))
  // Session ids begin with a, u or r, so a cookie cannot load a receipt as a session.
  return new Receipt(exchange.store, `f${digest.digest('base64url').slice(0, 32)}`)
}

function answerIn(
  exchange: Exchange,
  { status, headers }: FrontResponse,
  hasToken: boolean,
): FirstAnswer | undefined {
  const { usedFlashes, usedSession, usedBody, request, host } = exchange
  const location = status >= 300 && status < 400 ? headers.location : headers['hx-redirect']
  // The receipt's id does not cover bytes that the command has read by itself. Those of a `_method` say no more than it.
  const hasReadBytes = usedBody && !usedBody.parsed && request.method === host.method
  if (!location || hasReadBytes) return undefined
  return {
    location: String(location),
    flash: [...(usedFlashes?.added() ?? [])],
    hasSignedOut: usedSession?.hasSignedOut ?? false,
    // Someone else may know a link or an old session id. Only the page that was sent holds its `once` token.
    session: hasToken ? usedSession?.newSignIn : undefined,
  }
}

async function repeat(exchange: Exchange, first: FirstAnswer): Promise<Outcome> {
  if (first.hasSignedOut) await exchange.signOut()
  if (first.session) exchange.identity.resume(first.session)
  for (const [key, value] of first.flash) exchange.flash(key, value)
  return exchange.redirect(first.location, undefined, { external: true })
}
