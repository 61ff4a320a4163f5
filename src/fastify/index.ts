import type { FastifyPluginAsync } from 'fastify'
import { type Config, settingsFrom } from '../core/api/config.js'
import { Controller } from '../core/controller.js'
import { mount } from './mount.js'

export { frameworkErrors } from './mount.js'

/** What the host gets as `app.frontCommand`. */
export interface FrontCommandControls {
  /** Reads the folders again. If that fails, it rejects and the last good registry keeps serving. */
  reload(): Promise<void>
  register(name: string, command: abstract new (...args: never[]) => unknown): void
  unregister(name: string): void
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
const frontCommand: FastifyPluginAsync<Config & { decorateAs?: string }> = async (app, options) => {
  const { prefix, logLevel, logSerializers, decorateAs, ...config } = options as typeof options &
    Parameters<typeof mount>[2]
  const log = logLevel ? app.log.child({}, { level: logLevel }) : app.log
  const controller = await Controller.start(settingsFrom(config), { log })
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
  await mount(app, controller, { prefix, logLevel, logSerializers })
}

// The decorator must reach the host, so only the routes and their parser get a scope of their own.
export default Object.assign(frontCommand, {
  [Symbol.for('skip-override')]: true,
  [Symbol.for('plugin-meta')]: { name: 'front-command', fastify: '5.x' },
}) as typeof frontCommand
