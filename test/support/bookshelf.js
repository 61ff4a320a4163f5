import { join } from 'node:path'
import { needs, startPostgres } from './backends.js'
import { emptyFolder, writeFiles } from './folder.js'
import { run, serve } from './programs.js'
import { HTML, JSON_ONLY, multipart } from './visitor.js'

export const PASSWORD = 'a test password'

/** One green pixel. */
export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mOQT/X/DwADpgHnVQz4eQAAAABJRU5ErkJggg==',
  'base64',
)

export const newShelf = (more) => ({
  DATABASE_URL: `sqlite:${join(emptyFolder(), 'shelf.db')}`,
  ADMIN_PASSWORD: PASSWORD,
  ...more,
})
export const shelf = (env, args, input) =>
  run(process.execPath, ['scripts/shelf.js', ...args], { env, input })

export function csvFile(content) {
  const folder = emptyFolder()
  writeFiles(folder, { 'books.csv': content })
  return join(folder, 'books.csv')
}

export const manyBooks = (count, word = 'Bulk') =>
  `title,author\n${Array.from({ length: count }, (_, n) => `${word} ${n},Writer ${n % 97}\n`).join('')}`

export async function startShelf(t, env = newShelf(), args = []) {
  // Its 280 files load much faster before tsx's hooks are in the way.
  const server = await serve(t, { env: { NODE_OPTIONS: '--import=kysely', ...env }, args })
  const base = new URL(server.url).pathname
  return Object.assign(server, {
    env,
    search: async (query) =>
      (await server.visitor.get(`${base}search?${new URLSearchParams(query)}`, JSON_ONLY)).json(),
    async api(name = 'admin') {
      const { stdout } = await shelf(env, ['token', name])
      return server.newVisitor({ ...JSON_ONLY, authorization: `Bearer ${stdout.trim()}` })
    },
    async signIn(username = 'admin', password = PASSWORD) {
      const browser = server.newVisitor(HTML)
      await browser.post(`${base}login`, { username, password })
      return browser
    },
  })
}

/** Runs the test on a new SQLite file, and on a new PostgreSQL server. `serves` tells whether it starts a shelf. */
export function onBothEngines(t, name, test, { serves = true } = {}) {
  t.test(`${name} on SQLite`, serves ? needs('serve') : {}, (t) => test(t, newShelf()))
  t.test(`${name} on PostgreSQL`, needs('PostgreSQL'), async (t) =>
    test(t, newShelf({ DATABASE_URL: (await startPostgres(t)).url })),
  )
}

export const importForm = (content, ...fields) =>
  multipart(['file', new File([content], 'books.csv')], ...fields)
