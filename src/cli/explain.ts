import { randomUUID } from 'node:crypto'
import { FrontError } from '../core/base/front-error.js'
import { HttpError } from '../core/base/http-error.js'
import { SILENT } from '../core/base/logger.js'
import { toList } from '../core/base/values.js'
import type { Command } from '../core/commands/command.js'
import { Controller } from '../core/controller.js'
import { Exchange } from '../core/exchange/exchange.js'
import { portlessRequest, urlBelow } from '../core/http/portless-host.js'
import { resolve } from '../core/stages/resolve.js'
import { describeAccess, interceptorNames, loadSettings } from './application.js'
import type { Flags } from './flags.js'
import { table } from './table.js'

/** Runs the real resolving stage, and nothing after it. */
export async function run(flags: Flags, [method = '', address = '']: string[]): Promise<void> {
  const loaded = await loadSettings(flags)
  // Only a custom resolver can need the services, and making them may have effects.
  const services = loaded.resolvers.length > 0 ? loaded.services : undefined
  // No signature is checked here, so the real secret may be missing.
  const secret = loaded.secret ?? [randomUUID()]
  // The user below must not be replaced by one that the application looks up.
  const auth = { ...loaded.auth, authenticate: undefined }
  const settings = {
    ...loaded,
    services,
    secret,
    auth,
    watch: false,
    session: { ...loaded.session, store: undefined },
  }
  const controller = await Controller.start(settings, { log: SILENT })
  const registry = controller.registry.current
  // With every role, a near miss shows as what it is, and not as a 401.
  const roles = registry.commands.all.flatMap(({ access }) =>
    access.flatMap((rule) => (typeof rule === 'object' ? toList(rule.role) : [])),
  )
  const headers = Object.fromEntries(flags.header?.map(parseHeader) ?? [])
  const request = portlessRequest(urlBelow(settings.basePath, address), {
    method: method.toUpperCase(),
    basePath: settings.basePath,
    headers,
    ...(headers.host && { host: headers.host }),
    user: { id: 'explain', roles },
  })
  try {
    const rows = await explain(new Exchange(controller, registry, request))
    if (settings.filters.length > 0) {
      rows.push(['Filters', `${settings.filters.length}, not run here; they may rewrite the request`])
    }
    console.log(`${request.method} ${request.url}\n${table(rows, '  ')}`)
  } finally {
    await controller.close()
  }
}

function parseHeader(line: string): [string, string] {
  const [, name, value = ''] = /^([\w-]+):\s*(.*)$/.exec(line) ?? []
  if (!name) throw new FrontError('FC_USAGE', `--header takes "Name: value", not "${line}".`)
  return [name.toLowerCase(), value]
}

async function explain(exchange: Exchange): Promise<string[][]> {
  try {
    const outcome = await resolve(exchange)
    if (outcome.kind === 'command') {
      return describe(exchange.registry.commands.get(outcome.name, 'The request'), exchange)
    }
    return [
      ['Runs', 'no command'],
      [
        'Why',
        outcome.kind === 'file'
          ? 'it is a file in the public folder, which has no guards'
          : 'the controller answers OPTIONS itself',
      ],
    ]
  } catch (error) {
    if (!(error instanceof HttpError)) throw error
    return [
      ['Runs', 'no command'],
      ['Why', `${error.status}: ${error.message}`],
    ]
  }
}

function describe(command: Command, { registry, request, resolvedBy, settings }: Exchange): string[][] {
  const { when, once, crossSite, signed } = command.options
  const { rateLimit, host } = command
  const inHost = host?.match(request.host)
  const atHost = inHost ? host?.pattern : `${request.host} is not ${host?.pattern}, so it is a 404`
  const reason = resolvedBy.startsWith('/') ? `the path matches ${resolvedBy}` : `${resolvedBy} names it`
  const origin = crossSite ? "not the request's origin (crossSite)" : "the request's origin"
  const rows = [
    ['Runs', `${command.name} (${command.file})`],
    [
      'Why',
      command === registry.commands.unknown ? 'no command answers at this address, so it is a 404' : reason,
    ],
    ['Host', host && atHost],
    ['When', when && JSON.stringify(when)],
    [
      'Variables',
      Object.entries({ ...inHost, ...request.params })
        .map(([name, value]) => `${name}=${value}`)
        .join(', '),
    ],
    ['Access', describeAccess(command)],
    ['Link', signed && `signed, and good for ${signed.expiresIn} ms`],
    [
      'Rate limit',
      rateLimit && `${rateLimit.max} in ${rateLimit.window} ms, by ${rateLimit.by ?? 'address'}`,
    ],
    ['Checks', request.isSafe ? '' : `${origin}${once ? ', a one-time token' : ''}`],
    ['Interceptors', interceptorNames(command, settings).join(', ') || 'none'],
  ]
  return rows.filter((row): row is string[] => Boolean(row[1]))
}
