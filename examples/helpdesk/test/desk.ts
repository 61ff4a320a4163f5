import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Services } from 'front-command'
import { createTestClient } from 'front-command/testing'
import { onTestFinished } from 'vitest'
import config from '../front.config.js'
import { createServices } from '../src/services.js'
import { type Settings, settings } from '../src/settings.js'

export const PRINTER = { subject: 'The printer jams', customer: 'kim@example.org', description: 'Tray 2.' }

/** A helpdesk with a database of its own, which holds ticket 1 and a member of staff who is signed in. */
export async function openDesk(changes: Partial<Settings> = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'helpdesk-'))
  const own = { DATABASE_FILE: join(folder, 'test.db'), ATTACHMENTS: folder, SMTP_URL: undefined, ...changes }
  let services!: Services
  const client = await createTestClient(config, {
    services: async (tools) => (services = await createServices({ ...settings, ...own }, tools)),
  })
  onTestFinished(async () => {
    await client.close()
    await rm(folder, { recursive: true })
  })
  const password = await services.staff.add('ann', 'ann@example.org')
  await services.tickets.open(PRINTER)
  return { client: client.signInAs(await services.staff.find(1)), services, password, folder }
}
