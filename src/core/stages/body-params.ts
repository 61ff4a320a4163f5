/** `when.params` also sees a form's fields, so that the button that was pressed can choose the command. */
import type { Query } from '../api/context.js'
import { type Limits } from '../api/policies.js'
import { toList } from '../base/values.js'
import type { Body } from '../body/request-body.js'
import { uploadTooLarge } from '../body/uploads.js'
import { isCrossSite } from '../auth/cross-site.js'
import type { Command } from '../commands/command.js'
import type { Exchange } from '../exchange/exchange.js'
import { tooLarge } from '../http/refusals.js'
import { mayUse } from './guard.js'

/** The form's body, where it could decide between these commands. None is read for someone who could use none of them. */
export async function bodyThatChooses(
  exchange: Exchange,
  commands: readonly Command[],
): Promise<Body | undefined> {
  const { request, settings } = exchange
  const isOpen = (name: string) => request.query[name] === undefined
  if (!commands.some(({ options }) => Object.keys(options.when?.params ?? {}).some(isOpen))) return undefined
  // A multipart body can be read only once, and a Fetch handler wants its bytes.
  const mayParse =
    request.contentType === 'application/x-www-form-urlencoded' ||
    (request.contentType === 'multipart/form-data' &&
      commands.every(({ options }) => !options.methods?.includes('GET') || options.input || options.form))
  if (!mayParse) return undefined

  await exchange.identity.authenticate()
  const usable: Command[] = []
  for (const command of commands) {
    if (!command.options.crossSite && isCrossSite(request, settings.trustedOrigins, command.cors)) continue
    // A predicate needs the resolved command, so it waits for the guard stage.
    if (
      await mayUse(
        exchange,
        command.access.filter((rule) => typeof rule !== 'function'),
      )
    ) {
      usable.push(command)
    }
  }
  // A body that cannot be read fails again, for the command that the query alone chooses.
  return usable.length > 0 ? exchange.body.parse(widest(usable)).catch(() => undefined) : undefined
}

/** The query outranks the body. */
export function paramsIn(body: Body, query: Query): Query {
  const texts = Object.entries(body.fields ?? {}).filter(([, value]) =>
    toList(value).every((one) => typeof one === 'string'),
  )
  return { ...(Object.fromEntries(texts) as Query), ...query }
}

function widest(commands: readonly Command[]): Limits {
  const all = commands.map(({ limits }) => limits)
  const names = Object.keys(all[0] ?? {}) as (keyof Limits)[]
  return Object.fromEntries(
    names.map((name) => [name, Math.max(...all.map((limits) => limits[name]))]),
  ) as Limits
}

/** The body was read under the widest limits of several commands. */
export function holdToLimits({ language }: Exchange, body: Body, { limits }: Command): void {
  const values = Object.values(body.fields ?? {}).flatMap((value) => toList(value))
  const files = values.filter((value) => value instanceof File)
  const textLength = values.reduce(
    (sum, value) => sum + (typeof value === 'string' ? Buffer.byteLength(value) : 0),
    0,
  )
  if (files.length > limits.files || files.some(({ size }) => size > limits.fileSize)) {
    throw uploadTooLarge(language, limits.fileSize)
  }
  if (textLength > limits.body || values.length - files.length > limits.fields) throw tooLarge(limits.body)
}
