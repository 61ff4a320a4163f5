import { createHash } from 'node:crypto'
import type { Outcome, ResponseHeaders } from '../api/outcomes.js'
import type { Awaitable } from '../base/awaitable.js'
import type { Exchange } from '../exchange/exchange.js'
import { isFresh } from '../http/caching.js'

/** Answers 304 where the command's `etag()` or `lastModified()` shows that the client is up to date. */
export function revalidate(exchange: Exchange): Awaitable<Outcome | undefined> {
  const command = exchange.instance
  return (command.etag || command.lastModified) && exchange.request.isSafe ? compare(exchange) : undefined
}

async function compare(exchange: Exchange): Promise<Outcome | undefined> {
  // A page with a flash message is neither the cached one, nor one to cache.
  if (exchange.request.isFromBrowser && (await exchange.flashes.waiting()).length > 0) return undefined
  const command = exchange.instance
  const version = await exchange.inTime(command.etag?.())
  const date = await exchange.inTime(command.lastModified?.())
  const validators: ResponseHeaders = {}
  if (date) validators['last-modified'] = date.toUTCString()
  // A date alone cannot tell one user's page from another's, so it gets a tag too.
  const tagged = version ?? date?.getTime()
  if (tagged !== undefined) validators.etag = await entityTag(exchange, String(tagged))
  exchange.notes.useValidators(validators)
  return isFresh(exchange.request, validators) ? exchange.text('', { status: 304 }) : undefined
}

/** One version has a tag for each format, language, theme and user. */
async function entityTag(exchange: Exchange, version: string): Promise<string> {
  const { format, language, registry, user, settings } = exchange
  const theme = await exchange.inTime(settings.theme?.(exchange))
  const isPlain = format === 'html' && language === registry.locales.fallback && !user && !theme
  if (isPlain && /^[\w.:-]+$/.test(version)) return `"${version}"`
  return `"${createHash('sha1')
    .update(JSON.stringify([version, format, language.tag, theme, user?.id]))
    .digest('base64url')}"`
}
