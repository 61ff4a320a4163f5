import type { Settings } from './api/config.js'
import type { Services } from './api/context.js'
import type { FrontResponse, HostRequest } from './api/host.js'
import type { Store } from './api/store.js'
import type { Logger } from './base/logger.js'
import { KeptFiles } from './body/kept-files.js'
import { keepSweeping } from './body/upload-folder.js'
import type { CommandSource } from './commands/command.js'
import { secretsFor } from './commands/signed-links.js'
import { complete } from './dispatch/complete.js'
import { runFilters } from './dispatch/filters.js'
import { disposeAll } from './dispose.js'
import type { Application, DevTools } from './exchange/application.js'
import { Deadlines } from './exchange/deadlines.js'
import { Exchange } from './exchange/exchange.js'
import { securityHeadersOf } from './http/security-headers.js'
import { LiveRegistry, loadSources } from './loading/live-registry.js'
import { toolsWithoutRequest } from './render/without-request.js'
import { MemoryStore } from './session/memory-store.js'

interface StartOptions {
  log: Logger
  dev?: DevTools
  /** Those of a build, in place of the commands folder. */
  commands?: readonly CommandSource[]
  /** Take the place of the services with the same names. */
  replacements?: Partial<Services>
  /** What the host puts before the config's `basePath`, for the links that services make. */
  mountPath?: string
}

/** The front controller: it owns what lives as long as the application, and takes every request. */
export class Controller implements Application {
  readonly store: Store
  readonly securityHeaders
  readonly deadlines = new Deadlines()
  readonly openStreams = new Set<() => void>()
  readonly keptFiles = new KeptFiles()
  isClosing = false
  #ownServices: Services = {}
  #stopWatching: (() => Promise<void>) | undefined
  #stopSweeping: (() => void) | undefined
  services: Services = {}

  private constructor(
    readonly settings: Settings,
    readonly registry: LiveRegistry,
    readonly log: Logger,
    readonly dev: DevTools | undefined,
  ) {
    this.store = settings.session.store ?? new MemoryStore(settings.session.maxMemory)
    this.securityHeaders = securityHeadersOf(settings.securityHeaders)
  }

  static async start(
    settings: Settings,
    { log, dev, commands, replacements, mountPath }: StartOptions,
  ): Promise<Controller> {
    const tools = { log, probe: dev?.probe, commands }
    const registry = new LiveRegistry(settings, await loadSources(settings, tools), tools)
    const controller = new Controller(settings, registry, log, dev)
    const warn = () => registry.current.commands.warnings.forEach((warning) => log.warn(warning.message))
    warn()
    for (const command of registry.current.commands.all) {
      if (command.options.signed) secretsFor(command, settings)
    }
    const serviceTools = { log, ...toolsWithoutRequest(controller, registry, mountPath) }
    const services = (controller.#ownServices = (await settings.services?.(serviceTools)) ?? {})
    controller.services = replacements ? { ...services, ...replacements } : services
    if (settings.watch) {
      const { watchFolders } = await import('./loading/watch.js')
      const onReload = () => {
        log.info({ commands: registry.current.commands.all.length }, 'reloaded')
        warn()
        dev?.onReload()
      }
      const onFailure = (message: string) => dev?.onFailedReload(message)
      controller.#stopWatching = await watchFolders(settings, registry, log, onReload, onFailure)
    }
    controller.#stopSweeping = keepSweeping()
    return controller
  }

  /** Always resolves to a response. The request keeps the registry that it starts with. */
  async handle(request: HostRequest): Promise<FrontResponse> {
    const exchange = new Exchange(this, this.registry.current, request)
    return complete(exchange, await runFilters(exchange))
  }

  replay(exchange: Exchange): Promise<FrontResponse> {
    return runFilters(exchange)
  }

  /** Ends the streams that would otherwise hold up a shutdown for ever. */
  beginClosing(): void {
    this.isClosing = true
    for (const end of this.openStreams) end()
  }

  async close(): Promise<void> {
    this.beginClosing()
    this.#stopSweeping?.()
    await this.#stopWatching?.()
    await this.keptFiles.close()
    await disposeAll(this.#ownServices, this.store, this.settings.timeout, this.log)
  }
}
