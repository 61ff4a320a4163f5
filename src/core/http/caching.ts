import { createHash } from 'node:crypto'
import type { Outcome } from '../commands/outcomes.js'
import type { Awaitable, FrontRequest } from '../context.js'
import type { Exchange } from '../dispatch/exchange.js'
import { instanceOf } from '../dispatch/process.js'
import type { FrontResponse, ResponseHeaders } from '../host.js'
import { waitingFlash } from '../session/flash.js'

/** Answers 304 where the command's `etag()` or `lastModified()` shows that the client is up to date. */
export function revalidate(exchange: Exchange): Awaitable<Outcome | undefined> {
  const command = instanceOf(exchange)
  return (command.etag || command.lastModified) && exchange.request.isSafe ? compare(exchange) : undefined
}

async function compare(exchange: Exchange): Promise<Outcome | undefined> {
  // A page with a flash message is neither the cached one, nor one to cache.
  if (exchange.request.isFromBrowser && (await waitingFlash(exchange)).length > 0) return undefined
  const command = instanceOf(exchange)
  const version = await exchange.inTime(command.etag?.())
  const date = await exchange.inTime(command.lastModified?.())
  const validators: ResponseHeaders = (exchange.validators = {})
  if (date) validators['last-modified'] = date.toUTCString()
  // A date alone cannot tell one user's page from another's, so it gets a tag too.
  const tagged = version ?? date?.getTime()
  if (tagged !== undefined) validators.etag = await entityTag(exchange, String(tagged))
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

export function isFresh({ headers }: FrontRequest, validators: ResponseHeaders): boolean {
  const tags = headers['if-none-match']
  if (tags === undefined) {
    return Date.parse(String(validators['last-modified'])) <= Date.parse(headers['if-modified-since'] ?? '')
  }
  const opaque = (tag: string) => tag.trim().replace(/^W\//, '')
  const { etag } = validators
  return (
    typeof etag === 'string' &&
    tags.split(',').some((tag) => tag.trim() === '*' || opaque(tag) === opaque(etag))
  )
}

/** Applies the command's `cache`, and keeps what is one visitor's out of shared caches. */
export function applyCachePolicy(exchange: Exchange, { status, headers }: FrontResponse): void {
  const { command, request } = exchange
  const own = command?.options.cache
  if (own && status < 400 && request.isSafe && !exchange.error) headers['cache-control'] ??= own
  const policy = headers['cache-control']?.toString()

  if (exchange.user || exchange.isPersonal || headers['set-cookie']) {
    headers['cache-control'] = madePrivate(policy ?? (headers.etag ? 'no-cache' : 'no-store'))
  } else if (!policy && exchange.validators) {
    headers['cache-control'] = 'no-cache'
  }
  if (policy && command) varyByCredentials(exchange)
}

function madePrivate(policy: string): string {
  const rest = policy.split(/\s*,\s*/).filter((directive) => !/^(public|private|s-maxage)/i.test(directive))
  return ['private', ...rest].join(', ')
}

/** A stranger's copy must not be shown to the same visitor after signing in. */
function varyByCredentials(exchange: Exchange): void {
  const { auth, session } = exchange.settings
  if (auth.login ?? auth.loadUser) exchange.varyBy(session.header ?? 'Cookie')
  if (auth.bearer) exchange.varyBy('Authorization')
}
