import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { Database } from '../../src/bookshelf/database/database.ts'
import { needs, startPostgres } from '../support/backends.js'
import { newShelf, PASSWORD } from '../support/bookshelf.js'
import { startProgram } from '../support/programs.js'
import { gate, JSON_ONLY, until } from '../support/visitor.js'

t.test(
  'on PostgreSQL, a full pool slows requests down, and leaves /health alone',
  needs('PostgreSQL'),
  async (t) => {
    const postgres = await startPostgres(t)
    const database = await Database.open(postgres.url)
    const [hasPinged, taken] = [gate(), []]
    const holders = Array.from({ length: 10 }, () => database.write(() => (taken.push(1), hasPinged)))
    await until(() => taken.length === 10)
    await t.resolves(database.ping())
    hasPinged.open()
    await Promise.all(holders)

    // The last of these waits for longer than a silent database is waited for.
    await t.resolves(Promise.all(Array.from({ length: 80 }, () => database.write(() => sleep(400)))))
    await database.close()
  },
)

t.test('a limit on the size of files', needs('serve'), async (t) => {
  const script = 'ulimit -f 4000; exec "$0" --import=kysely dist/cli/main.js serve --port 0'
  const server = await startProgram(t, 'sh', ['-c', script, process.execPath], { env: newShelf() })
  const browser = server.newVisitor(JSON_ONLY)
  await browser.post('/login', { username: 'admin', password: PASSWORD })
  t.equal((await browser.get('/health')).status, 200)
  let added = 0
  const add = () => browser.send('POST', '/books', { json: { title: `Book ${++added}`, author: 'A' } })
  await until(async () => (await add()).status === 503, 120_000)
  t.equal((await browser.get('/health')).status, 503, '/health fails once an add does')
  t.equal((await browser.get('/search')).status, 200)
})
