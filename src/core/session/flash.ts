import type { Exchange } from '../exchange/exchange.js'
import { presentedId } from './session.js'

const PREFIX = 'flash:'

/** Whether a person will look at the response: not so for HEAD, a prefetch, or a missing image. */
function willBeSeen({ host, request: { headers } }: Exchange): boolean {
  const destination = headers['sec-fetch-dest']
  return (
    host.method !== 'HEAD' &&
    !/prefetch/.test(String(headers['sec-purpose'] ?? headers.purpose)) &&
    (destination === undefined
      ? !/^(image|text\/css)/.test(headers.accept ?? '')
      : /^(document|i?frame|empty)$/.test(String(destination)))
  )
}

/** The stored messages' fields. A store that is out of reach hides them, and the page goes on. */
export async function waitingFlash(exchange: Exchange): Promise<string[]> {
  if (presentedId(exchange) === undefined) return []
  const fields = await exchange.session.fields().catch(() => ({}))
  return Object.keys(fields).filter((field) => field.startsWith(PREFIX))
}

/**
 * Takes the stored messages for a page. They stay in `newFlash` until the page has rendered, so they
 * are stored again if it fails.
 */
export async function takeFlash(exchange: Exchange): Promise<Record<string, unknown> | undefined> {
  if (!willBeSeen(exchange)) return undefined
  for (const field of await waitingFlash(exchange)) {
    const [key, text] = [field.slice(PREFIX.length), await exchange.session.take(field)]
    if (text !== undefined && !exchange.newFlash?.has(key)) exchange.flash(key, JSON.parse(text))
  }
  if (!exchange.newFlash) return undefined
  exchange.isPersonal = true
  return Object.fromEntries(exchange.newFlash)
}

export async function saveFlash(exchange: Exchange): Promise<void> {
  // An API client has no next page.
  if (exchange.authenticatedBy === 'bearer') return
  for (const [key, value] of exchange.newFlash ?? []) {
    await exchange.session.write(PREFIX + key, JSON.stringify(value ?? null))
  }
}
