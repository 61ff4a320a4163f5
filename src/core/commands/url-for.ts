import type { Settings } from '../api/config.js'
import { FrontError } from '../base/front-error.js'
import { parseUrlEncoded } from '../http/url-encoded.js'
import { childName } from '../input/field-names.js'
import type { Command } from './command.js'
import { hostNameOf } from './hosts.js'
import type { Route } from './routes.js'
import { RequestScopes } from './scopes.js'
import { isCovered, SIGNATURE_FIELD, signatureFor } from './signed-links.js'

type Input = Record<string, unknown>

interface LinkContext {
  readonly request: { readonly basePath: string; readonly host: string }
  readonly settings: Settings
  readonly scopes?: RequestScopes | undefined
}

const DOT_SEGMENT = /\/\.\.?(\/|$)/

/** The address of a command as seen from a request. It is a full one only where it leads to another host. */
export function linkTo(
  command: Command,
  given: object | undefined,
  context: LinkContext,
  method?: string,
): string {
  const { request, settings, scopes } = context
  if (command.scopes.length === 0) return request.basePath + commandUrl(command, given, settings, method)
  const input = (scopes ?? new RequestScopes()).inherit(command, given)
  const missing = command.scopeVariables.find((name) => !isGiven(input[name]))
  if (missing) {
    throw new FrontError(
      'FC_URL_INCOMPLETE',
      `The address of ${command.label} needs "${missing}", and there is no scope here to inherit it from. Pass it as input, or link only where the scope is, as in {{#if @scope}}.`,
    )
  }
  const hostName = command.host?.fill(input)
  // A signature covers them as a request will give them, in lower case.
  if (hostName) Object.assign(input, command.host?.match(hostName))
  const address = request.basePath + commandUrl(command, input, settings, method)
  return !hostName || hostName === hostNameOf(request.host)
    ? address
    : withOrigin(address, settings, hostName)
}

/** `address` is what `linkTo` gave. For a command with a `host` it is a path only if it names this request's host. */
export function fullAddress(
  address: string,
  command: Command | undefined,
  { request, settings }: LinkContext,
): string {
  return withOrigin(address, settings, command?.host && hostNameOf(request.host))
}

/** The address of a command below the base path. Input fills the path's variables; the rest is the query. */
export function commandUrl(
  command: Command,
  given: object | undefined,
  settings: Settings,
  method = 'GET',
): string {
  const input = withConditions(command, (given ?? {}) as Input)
  const isHome = !command.options.path && command.name.toLowerCase() === settings.home?.toLowerCase()
  if (isHome && !command.scopes.some(({ path }) => path)) {
    return `/${queryOf(command, input, [], settings)}`
  }
  const route = bestRoute(command, input, method)
  if (!route) {
    const missing = command.routes[0]?.variables.filter((name) => !isGiven(input[name])).join('", "')
    throw new FrontError(
      'FC_URL_INCOMPLETE',
      `The address of ${command.label} needs "${missing}". Pass it as input.`,
    )
  }
  let path = ''
  for (const part of route.encodedParts) {
    if (typeof part === 'string') path += part
    else if (part.name === '*') path += encode(input['*']).replaceAll('%2F', '/').replace(/^\/+/, '')
    else path += encode(input[part.name])
  }
  // Escaping is of no use: a browser reads %2E as a dot here too.
  if (route.variables.length > 0 && DOT_SEGMENT.test(path)) {
    throw new FrontError(
      'FC_URL_INCOMPLETE',
      `The address of ${command.label} would be ${path}, which leads elsewhere. A path variable cannot be "." or ".."; pass such a value in the query.`,
    )
  }
  return path + queryOf(command, input, route.variables, settings)
}

/** What the path leaves of the input, and the signature if the command asks for one. */
function queryOf(command: Command, input: Input, inPath: readonly string[], settings: Settings): string {
  const variables = command.host ? [...command.host.variables, ...inPath] : inPath
  const query = queryString(input, variables)
  const { signed, when } = command.options
  if (!signed) return query
  const values = parseUrlEncoded(query.slice(1), Infinity)
  const mayBeUnsigned = ['lang', 'format', ...Object.keys(when?.params ?? {})]
  const stray = Object.keys(values).find((name) => !isCovered(command, name) && !mayBeUnsigned.includes(name))
  if (stray !== undefined) {
    throw new FrontError(
      'FC_URL_INCOMPLETE',
      `A signed link to ${command.label} cannot carry "${stray}", since only the fields of its "input" are signed. Add the field there.`,
    )
  }
  for (const name of variables) {
    const text = decodeURIComponent(encode(input[name]))
    // The router does not see the slashes at the ends of `*`.
    values[name] = name === '*' ? text.replace(/^\/+|\/$/g, '') : text
  }
  return `${query ? `${query}&` : '?'}${SIGNATURE_FIELD}=${signatureFor(command, values, signed.expiresIn, settings)}`
}

/** A full address is never built from a request's `Host`, which its sender chooses. `hostName` is that of a scope. */
export function withOrigin(address: string, { origin }: Pick<Settings, 'origin'>, hostName?: string): string {
  if (!address.startsWith('/')) return address
  if (origin) {
    return (hostName ? Object.assign(new URL(origin), { hostname: hostName }).origin : origin) + address
  }
  throw new FrontError(
    'FC_CONFIG_INVALID',
    `A full address needs the config's "origin", such as origin: 'https://example.org'.`,
  )
}

function withConditions({ options: { when } }: Command, input: Input): Input {
  if (!when?.params) return input
  const needed = Object.entries(when.params).filter(([, value]) => value !== false)
  return { ...Object.fromEntries(needed), ...input }
}

/** Of the routes that the input can fill, one for the method, and of those the one that uses most input. */
function bestRoute({ routes }: Command, input: Input, method: string): Route | undefined {
  let best: Route | undefined
  for (const route of routes) {
    if (!route.variables.every((name) => isGiven(input[name]))) continue
    if (!best || isBetter(route, best, method)) best = route
  }
  return best
}

function isBetter(route: Route, other: Route, method: string): boolean {
  const takesMethod = route.methods.includes(method)
  if (takesMethod !== other.methods.includes(method)) return takesMethod
  return route.variables.length > other.variables.length
}

const isGiven = (value: unknown) => value !== undefined && value !== null && value !== ''

function encode(value: unknown): string {
  if (Number.isSafeInteger(value)) return String(value)
  if (typeof value === 'string' && /^[\w.-]*$/.test(value)) return value
  // encodeURIComponent would throw on half a surrogate pair.
  return encodeURIComponent(value instanceof Date ? value.toISOString() : String(value).toWellFormed())
}

/** `?a=1&b=2` in the names that the binder reads, or nothing. */
export function queryString(input: object, skipped: readonly string[] = []): string {
  let query = ''
  for (const name of Object.keys(input)) {
    if (!skipped.includes(name)) query += pairsOf(name, (input as Input)[name])
  }
  return query && `?${query.slice(1)}`
}

/** Each pair begins with `&`. */
function pairsOf(name: string, value: unknown): string {
  if (value === undefined || value === null) return ''
  if (typeof value !== 'object' || value instanceof Date) return `&${encode(name)}=${encode(value)}`
  if (Array.isArray(value) || value instanceof Set) {
    const items: unknown[] = [...value]
    return items
      .map((item, index) => pairsOf(typeof item === 'object' ? childName(name, index) : name, item))
      .join('')
  }
  const entries = value instanceof Map ? [...(value as Map<string, unknown>)] : Object.entries(value)
  return entries.map(([key, item]) => pairsOf(childName(name, key), item)).join('')
}
