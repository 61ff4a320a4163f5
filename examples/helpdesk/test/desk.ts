import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createTestClient } from 'front-command/testing'
import { onTestFinished } from 'vitest'
import config from '../front.config.js'
import { createServices } from '../src/services.js'

export const PRINTER = { subject: 'The printer jams', customer: 'kim@example.org', description: 'Tray 2.' }

/** A helpdesk with a database of its own, which holds ticket 1 and a member of staff who is signed in. */
export async function openDesk({ fileServer }: { fileServer?: string } = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'helpdesk-'))
  const services = await createServices({
    DATABASE_FILE: join(folder, 'test.db'),
    ATTACHMENTS: fileServer ?? folder,
  })
  const password = await services.staff.add('ann')
  await services.tickets.open(PRINTER)
  const client = await createTestClient(config, { services: () => services })
  onTestFinished(async () => {
    await client.close()
    await rm(folder, { recursive: true })
  })
  return { client: client.signInAs({ id: 1, name: 'ann' }), services, password }
}
