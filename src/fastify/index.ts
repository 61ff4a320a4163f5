import type { FastifyPluginAsync } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { settingsFrom } from '../core/api/config.js'
import type { Config } from '../core/api/define-config.js'
import { Controller } from '../core/controller.js'
import { checkFromHost } from '../hosting/from-host.js'
import { type FromHost, mount } from './mount.js'

export { frameworkErrors } from './mount.js'

/** What the host gets as `app.frontCommand`. */
export interface FrontCommandControls {
  /** Reads the folders again. If that fails, it rejects and the last good registry keeps serving. */
  reload(): Promise<void>
  register(name: string, command: abstract new (...args: never[]) => unknown): void
  unregister(name: string): void
}

interface PluginOptions extends Config {
  /** The name of the controls on the host, in place of `frontCommand`. */
  decorateAs?: string
  /**
   * What the host's hooks found out. The user stands in for `auth`, and the state begins `this.state`.
   *
   *     fromHost: (request) => ({ user: request.user, state: { tenant: request.tenant } })
   */
  fromHost?: FromHost
}

declare module 'fastify' {
  interface FastifyInstance {
    frontCommand: FrontCommandControls
  }
}

/**
 * Mounts a front controller. Its options are the config.
 *
 *     await app.register(frontCommand, { prefix: '/shop', commands: 'src/commands' })
 */
const frontCommand: FastifyPluginAsync<PluginOptions> = async (app, options) => {
  const { prefix, logLevel, logSerializers, decorateAs, fromHost, ...config } = options as typeof options &
    Parameters<typeof mount>[2]
  checkFromHost(fromHost)
  const log = logLevel ? app.log.child({}, { level: logLevel }) : app.log
  const mountPath = `${app.prefix}/${prefix ?? ''}/`.replace(/\/+/g, '/').slice(0, -1)
  const controller = await Controller.start(settingsFrom(config), { log, mountPath })
  const { registry } = controller
  app.addHook('preClose', (done) => {
    controller.beginClosing()
    done()
  })
  app.addHook('onClose', () => controller.close())

  const controls: FrontCommandControls = {
    reload: async () => void (await registry.reload()),
    register: (name, command) => registry.register(name, command),
    unregister: (name) => registry.unregister(name),
  }
  if (decorateAs ?? !app.hasDecorator('frontCommand')) app.decorate(decorateAs ?? 'frontCommand', controls)
  await mount(app, controller, { prefix, logLevel, logSerializers }, { fromHost })
}

// The decorator must reach the host, so only the routes and their parser get a scope of their own.
export default fastifyPlugin(frontCommand, { name: 'front-command', fastify: '5.x' })
