import { type DestinationStream, pino } from 'pino'
import { settingsFrom } from '../core/api/config.js'
import type { Config } from '../core/api/define-config.js'
import { FrontError } from '../core/base/front-error.js'
import { jsonLosses } from '../core/base/json.js'
import type { CommandSource } from '../core/commands/command.js'
import { Controller } from '../core/controller.js'
import type { DevTools } from '../core/exchange/application.js'
import { loadConfig } from '../core/loading/load-config.js'
import { listen, type ServerOptions } from '../fastify/server.js'
import type { Flags } from './flags.js'
import { stopRequest } from './stop-request.js'
import { tuneForRequests } from './v8-flags.js'

const LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']

export async function run(flags: Flags): Promise<void> {
  await serve(flags, await loadConfig(flags.config), { onListening: tuneForRequests })
}

interface Additions {
  dev?: DevTools
  /** Those of a build. */
  commands?: readonly CommandSource[]
  /** Where the log goes, in place of standard output. */
  logTo?: DestinationStream
  onListening?: (url: string) => void
}

/** Resolves when a signal has stopped the server and its requests have finished. */
export async function serve(
  flags: Flags,
  config: Config,
  { dev, commands, logTo, onListening }: Additions = {},
): Promise<void> {
  const options = serverOptions(flags)
  const level = flags['log-level'] ?? 'info'
  if (!LEVELS.includes(level)) {
    throw new FrontError('FC_USAGE', `--log-level takes ${LEVELS.join(', ')}, not "${level}".`)
  }
  const settings = settingsFrom({
    ...config,
    basePath: asPath(flags['base-path']) ?? config.basePath,
    proxyPrefix: asPath(flags['proxy-prefix']) ?? config.proxyPrefix,
    watch: flags.watch ?? config.watch,
  })

  const log = pino({ level }, logTo)
  // One command's forgotten `await` must not end everyone's requests.
  process.on('unhandledRejection', (err) =>
    log.error({ err }, 'A promise was rejected, and nothing waited for it.'),
  )
  if (dev) jsonLosses.subscribe((message) => log.warn(String(message)))
  const controller = await Controller.start(settings, { log, dev, commands })
  try {
    const server = await listen(controller, options)
    const signalled = stopRequest()
    console.log(`front-command is serving at ${server.url}`)
    onListening?.(server.url)
    await signalled
    await server.stop()
  } finally {
    await controller.close()
  }
}

const asPath = (given: string | undefined) => given?.replace(/^\/?/, '/')

function serverOptions(flags: Flags): ServerOptions {
  const port = flags.port ?? (process.env.PORT || '8080')
  if (!/^\d+$/.test(port) || Number(port) > 65535) {
    throw new FrontError('FC_USAGE', `The port must be a number from 0 to 65535, not "${port}".`)
  }
  const host = flags.host ?? (process.env.HOST || '127.0.0.1')
  return { port: Number(port), host, trustProxy: trustedProxies(flags['trust-proxy']) }
}

/** A number of hops, or addresses. The flag alone means one hop. */
function trustedProxies(given = 'false'): ServerOptions['trustProxy'] {
  if (given === 'false') return false
  if (given === '' || given === 'true') return 1
  return /^\d+$/.test(given) ? Number(given) : given
}
