import { createHash, randomUUID } from 'node:crypto'
import type { Outcome } from '../api/outcomes.js'
import type { Awaitable } from '../base/awaitable.js'
import type { Command } from '../commands/command.js'
import type { Exchange } from '../exchange/exchange.js'
import { tagMatcher } from '../http/compression.js'
import { askedFragment } from '../http/htmx.js'
import { hasPreconditions, isNotModified, validatorHeaders } from '../http/preconditions.js'
import { waitingDrafts } from '../forms/drafts/index.js'

/** By the command's `etag()` or `lastModified()`: 304 for a client that is up to date, 412 for a stale change. */
export function revalidate(exchange: Exchange): Awaitable<Outcome | undefined> {
  const { instance, request } = exchange
  if (!instance.etag && !instance.lastModified) return undefined
  // A 404 has no version.
  if (exchange.running === exchange.commands.unknown) return undefined
  if (request.isSafe) return checkRead(exchange)
  return hasPreconditions(request) && isTargetOfChange(exchange) ? checkChange(exchange) : undefined
}

async function checkRead(exchange: Exchange): Promise<Outcome | undefined> {
  const { request, notes, settings } = exchange
  // A page with a flash message or a draft is neither the cached one, nor one to cache.
  if (request.isFromBrowser && (await exchange.flashes.waiting()).length > 0) return undefined
  if ((await waitingDrafts(exchange)).length > 0) return undefined
  const { version, modifiedAt } = await versionOf(exchange)
  const etag = version === undefined ? undefined : `"${fitForTag(version)}~${await variantOf(exchange)}"`
  notes.useValidators(validatorHeaders({ etag, modifiedAt }))
  // With no version, process() will most likely answer 404, which comes before any precondition.
  if (etag === undefined) return undefined
  notes.useOwnTag(etag)
  const isCurrent = tagMatcher(request, etag, settings.compression)
  return isNotModified(request, { etag, modifiedAt, version }, isCurrent)
    ? exchange.text('', { status: 304 })
    : undefined
}

/** The client may have read this version from another command, in any format or language. */
async function checkChange(exchange: Exchange): Promise<undefined> {
  const { version, modifiedAt } = await versionOf(exchange)
  const inTag = version === undefined ? undefined : fitForTag(version)
  const etag = inTag === undefined ? undefined : `"${inTag}"`
  const isCurrent = (tag: string) => tag === etag || tag.startsWith(`"${inTag}~`)
  isNotModified(exchange.request, { etag, modifiedAt, version }, isCurrent)
}

/** After a change, a `forwardTo` may lead to a command that shows the new version. That is no conflict. */
function isTargetOfChange({ trail, running, request }: Exchange): boolean {
  const hasValidators = ({ Class }: Command) => 'etag' in Class.prototype || 'lastModified' in Class.prototype
  const earlier = trail.slice(0, -1)
  return earlier.length === 0 || (running.methods.includes(request.method) && !earlier.some(hasValidators))
}

async function versionOf(exchange: Exchange): Promise<{ version?: string; modifiedAt?: number }> {
  const { instance } = exchange
  const given = await exchange.inTime(instance.etag?.())
  const time = (await exchange.inTime(instance.lastModified?.()))?.getTime()
  const modifiedAt = Number.isNaN(time) ? undefined : time
  // A date alone cannot tell one user's page from another's, so it gets a tag too.
  return { version: (given ?? modifiedAt)?.toString(), modifiedAt }
}

const fitForTag = (version: string) => (/^[\w.:-]+$/.test(version) ? version : shortHash(version))

/** All else that the bytes depend on. None of it differs between two machines that run one release. */
async function variantOf(exchange: Exchange): Promise<string> {
  const { format, language, user, settings, registry } = exchange
  const theme = await exchange.inTime(settings.theme?.(exchange))
  // A themed page is marked private when it is rendered, so its 304 must be private too.
  if (theme && format === 'html') exchange.notes.markPersonal()
  const fragment = askedFragment(exchange, exchange.running.options.fragment)
  const assets = registry.assets.fingerprintsOf(registry.views.assetNames)
  const release = [registry.digest, assets, exchange.application.securityHeaders.https]
  if (settings.release) release.push(settings.release)
  if (exchange.application.dev) release.push(idOfLoad(registry))
  const variant = [release, format, fragment, language.tag, exchange.timeZone, theme, user && String(user.id)]
  return shortHash(JSON.stringify(variant))
}

const loads = new WeakMap<object, string>()

/** Under `dev`, each reload and restart is a release, or a change of the code would not show. */
function idOfLoad(registry: object): string {
  if (!loads.has(registry)) loads.set(registry, randomUUID())
  return loads.get(registry) as string
}

const shortHash = (text: string) => createHash('sha256').update(text).digest('base64url').slice(0, 16)
