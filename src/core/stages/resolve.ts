import type { Query } from '../api/context.js'
import type { Body } from '../body/request-body.js'
import type { Outcome } from '../api/outcomes.js'
import { METHODS } from '../api/policies.js'
import { assetOutcome } from '../assets/asset-set.js'
import type { Awaitable } from '../base/awaitable.js'
import { HttpError } from '../base/http-error.js'
import { toList } from '../base/values.js'
import type { Command } from '../commands/command.js'
import { consumes, meetsParamsAndHeaders } from '../commands/conditions.js'
import type { Exchange } from '../exchange/exchange.js'
import { isPreflight } from '../http/cors.js'
import { notAcceptable, preferredType } from '../http/negotiation.js'
import { bodyThatChooses, holdToLimits, paramsIn } from './body-params.js'
import { redirectGetButton } from './get-button.js'
import { guardNearMiss } from './guard.js'
import { builtInLookup, customLookup, type Lookup } from './lookup.js'
import { overrideMethod } from './method-override.js'
import { preflight } from './preflight.js'

/** Decides what answers: a command, as a `forwardTo` outcome, or else a static file, OPTIONS or a near miss. */
export function resolve(exchange: Exchange): Awaitable<Outcome> {
  const { request, registry, settings } = exchange
  exchange.stage('resolve')
  if (request.refusal) throw request.refusal

  const asset = registry.assets.find(decodePath(request.path))
  if (asset && (request.method === 'GET' || request.method === 'HEAD')) {
    exchange.notes.useCors(settings.cors)
    return assetOutcome(asset, request.query)
  }
  if (settings.resolvers.length === 0 && request.method !== 'POST') {
    return select(exchange, builtInLookup(exchange))
  }
  return resolveSlowly(exchange)
}

async function resolveSlowly(exchange: Exchange): Promise<Outcome> {
  const lookup = (await customLookup(exchange)) ?? builtInLookup(exchange)
  const { request } = exchange
  if (request.method === 'POST') {
    const redirect = request.query._method === 'GET' && (await redirectGetButton(exchange, lookup))
    if (redirect) return redirect
    await overrideMethod(exchange, lookup)
  }
  const candidates = request.isSafe ? [] : (lookup(request.method)?.candidates ?? [])
  const hasConditions = candidates[0]?.command.options.when !== undefined
  const body = hasConditions
    ? await bodyThatChooses(
        exchange,
        candidates.map(({ command }) => command),
      )
    : undefined
  return select(exchange, lookup, body)
}

function decodePath(path: string): string {
  try {
    return path.includes('%') ? decodeURIComponent(path) : path
  } catch {
    throw new HttpError(400, 'The path is not valid percent-encoded UTF-8.')
  }
}

function select(exchange: Exchange, lookup: Lookup, body?: Body): Awaitable<Outcome> {
  const { request } = exchange
  if (isPreflight(request)) return preflight(exchange, lookup)
  const match = lookup(request.method === 'HEAD' ? 'GET' : request.method)
  if (!match) return wrongMethod(exchange, lookup)

  let chosen = match.candidates[0]
  if (chosen?.command.options.when) {
    const narrowed = narrow(
      exchange,
      match.candidates.map(({ command }) => command),
      body,
    )
    if ('error' in narrowed) return nearMiss(exchange, narrowed.near, narrowed.error)
    chosen = match.candidates.find(({ command }) => command === narrowed.command)
  }
  if (!chosen) return exchange.forwardTo(exchange.commands.unknown.name)
  if (match.values.length > 0) {
    request.params = Object.fromEntries(
      chosen.route.variables.map((name, index) => [name, match.values[index]]),
    )
  }
  exchange.resolvedBy ||= chosen.route.pattern
  exchange.matchedPath = chosen.route.pattern
  exchange.consider(chosen.command)
  if (body) holdToLimits(exchange, body, chosen.command)
  return exchange.forwardTo(chosen.command.name)
}

/** Applies `when` to commands that share a method and a path, the most specific first. */
function narrow(
  exchange: Exchange,
  commands: Command[],
  body: Body | undefined,
): { command?: Command } | { near: Command[]; error: HttpError } {
  const { request } = exchange
  for (const { options } of commands) {
    for (const name of Object.keys(options.when?.headers ?? {})) exchange.notes.varyBy(name)
  }
  const meeting = (query: Query) =>
    commands.filter((command) => meetsParamsAndHeaders(command, { query, headers: request.headers }))
  const byForm = body ? meeting(paramsIn(body, request.query)) : []
  const near = byForm.length > 0 ? byForm : meeting(request.query)
  if (near.length === 0) return {}

  const fitting = near.filter((command) => consumes(command, request))
  if (fitting.length === 0) {
    const types = near.flatMap(({ options }) => toList(options.when?.consumes)).join(', ')
    return { near, error: new HttpError(415, `This address takes ${types}.`, { headers: { accept: types } }) }
  }
  const typesOf = ({ options, offers }: Command) =>
    options.when?.produces ? toList(options.when.produces) : offers.types
  if (!fitting[0]?.options.when?.produces) return { command: fitting[0] }
  const types = fitting.flatMap(typesOf)
  const type = preferredType(exchange, types)
  const command = fitting.find((one) => (type ? typesOf(one).includes(type) : !one.options.when?.produces))
  return command ? { command } : { near, error: notAcceptable(types) }
}

function wrongMethod(exchange: Exchange, lookup: Lookup): Awaitable<Outcome> {
  const { method } = exchange.request
  const allowed = METHODS.filter((other) => lookup(other))
  if (allowed.length === 0) return exchange.forwardTo(exchange.commands.unknown.name)
  const near = allowed.flatMap((other) => lookup(other)?.candidates.map(({ command }) => command) ?? [])
  const headers = { allow: [...allowed, 'OPTIONS'].join(', ').replace('GET', 'GET, HEAD') }
  if (method === 'OPTIONS') return nearMiss(exchange, near, exchange.text('', { status: 204, headers }))
  return nearMiss(
    exchange,
    near,
    new HttpError(405, `This address takes ${headers.allow}, not ${method}.`, { headers }),
  )
}

/** Runs the guards first: a 405, 406 or 415 would tell a stranger that the command exists. */
async function nearMiss(exchange: Exchange, near: Command[], answer: Outcome | HttpError): Promise<Outcome> {
  exchange.notes.useCors(near[0]?.cors)
  const signIn = await guardNearMiss(exchange, near)
  if (signIn) return signIn
  if (answer instanceof HttpError) throw answer
  return answer
}
