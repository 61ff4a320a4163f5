import { type Config, settingsFrom } from '../core/api/config.js'
import type { Services } from '../core/api/context.js'
import { SILENT } from '../core/base/logger.js'
import { Controller } from '../core/controller.js'
import { loadConfig } from '../core/loading/load-config.js'
import { TestClient } from './client.js'

export type { TestClient, TestResponse } from './client.js'

/**
 * Runs the application without a port. Without a config, it reads `front.config.ts`.
 *
 *     const client = await createTestClient(config, { services: { mailer: fakeMailer } })
 *     const page = await client.get('/search?title=patterns')
 *     assert.equal(page.view, 'book-found')
 */
export async function createTestClient(
  config?: Config,
  options: { services?: Partial<Services> } = {},
): Promise<TestClient> {
  const settings = settingsFrom(config ?? (await loadConfig()))
  return new TestClient(await Controller.start(settings, { log: SILENT, replacements: options.services }))
}
