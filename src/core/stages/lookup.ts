import { HttpError } from '../base/http-error.js'
import type { Match } from '../commands/router.js'
import type { Exchange } from '../exchange/exchange.js'

/** What answers at the request's address, for a method. */
export type Lookup = (method: string) => Match | undefined

/** By the first of the config's `resolvers` that names a command. */
export async function customLookup(exchange: Exchange): Promise<Lookup | undefined> {
  for (const [index, resolver] of exchange.settings.resolvers.entries()) {
    const name = await exchange.inTime(resolver(exchange))
    if (name) return byName(exchange, name, `resolvers[${index}]`)
  }
  return undefined
}

/** By the command parameter or `home` at the root, else by path. A scope's host comes before any host. */
export function builtInLookup(exchange: Exchange): Lookup {
  const { request, commands, settings } = exchange
  const path =
    request.path.length > 1 && request.path.endsWith('/') ? request.path.slice(0, -1) : request.path
  const byPath: Lookup = (method) => commands.router.find(method, path)
  if (path !== '/') return hostFirst(exchange, path, byPath)

  const { commandParameter, home } = settings
  const name = commandParameter && request.query[commandParameter]
  if (Array.isArray(name)) {
    throw new HttpError(400, `The parameter "${commandParameter}" is given more than once.`)
  }
  if (name) return byName(exchange, name.replace(/\/$/, ''), `the "${commandParameter}" parameter`)
  if (!home) return hostFirst(exchange, path, byPath)
  const atHome = byName(exchange, home, `the config's "home"`)
  return hostFirst(exchange, path, (method) => atHome(method) ?? byPath(method))
}

function hostFirst({ commands, request }: Exchange, path: string, atAnyHost: Lookup): Lookup {
  if (commands.hosts.length === 0) return atAnyHost
  const fitting = commands.hosts.filter(({ host }) => host.match(request.host))
  return (method) => fitting.map(({ router }) => router.find(method, path)).find(Boolean) ?? atAnyHost(method)
}

function byName(exchange: Exchange, name: string, source: string): Lookup {
  exchange.resolvedBy = source
  const command = exchange.commands.find(name)
  if (!command || command === exchange.commands.unknown) return () => undefined
  return (method) => {
    const route = command.routes.find(({ methods }) => methods.includes(method))
    return route && { candidates: [{ command, route }], values: [] }
  }
}
