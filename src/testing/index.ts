import { settingsFrom } from '../core/api/config.js'
import type { Config } from '../core/api/define-config.js'
import type { Services } from '../core/api/context.js'
import type { ServiceTools } from '../core/api/services.js'
import type { Awaitable } from '../core/base/awaitable.js'
import { SILENT } from '../core/base/logger.js'
import { Controller } from '../core/controller.js'
import { loadConfig } from '../core/loading/load-config.js'
import { TestClient } from './client.js'

export type { TestClient, TestResponse } from './client.js'

interface Options {
  /**
   * A function takes the place of the config's factory, which then never runs. An object replaces the services
   * of the same names, after the config's factory has made all of them.
   */
  services?: Partial<Services> | ((tools: ServiceTools) => Awaitable<Partial<Services>>)
}

/**
 * Runs the application without a port. Without a config, it reads `front.config.ts`.
 *
 *     const client = await createTestClient(config, { services: () => ({ mailer: fakeMailer }) })
 *     const page = await client.get('/search?title=patterns')
 *     assert.equal(page.view, 'book-found')
 */
export async function createTestClient(config?: Config, { services }: Options = {}): Promise<TestClient> {
  const given = config ?? (await loadConfig())
  const isFactory = typeof services === 'function'
  const settings = settingsFrom(isFactory ? { ...given, services } : given)
  const replacements = isFactory ? undefined : services
  return new TestClient(await Controller.start(settings, { log: SILENT, replacements }))
}
