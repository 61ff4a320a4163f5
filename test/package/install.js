import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import t from 'tap'
import { emptyFolder, REPO, writeFiles } from '../support/folder.js'
import { startProgram } from '../support/programs.js'
import { INSTALLED_CLI, must, pack, serveInstalled, SLOW, starterWith } from './packed.js'

t.setTimeout(900_000)

const SOURCES = {
  async 'a tarball'() {
    const tarball = await pack()
    await must(REPO, 'npx', 'publint', '--strict', tarball)
    await must(REPO, 'npx', 'attw', '--profile', 'esm-only', tarball)
    return tarball
  },
  async 'a git URL'() {
    const folder = emptyFolder()
    cpSync(REPO, folder, {
      recursive: true,
      filter: (path) => !/\/(node_modules|\.git|\.tap|dist|data)$/.test(path.slice(REPO.length - 1)),
    })
    await must(folder, 'git', 'init')
    await must(folder, 'git', 'add', '.')
    await must(
      folder,
      'git',
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.test',
      'commit',
      '-m',
      'All',
    )
    return `git+file://${folder}`
  },
}

const HOST = `import Fastify from 'fastify'
import frontCommand from 'front-command/fastify'
import config from '../front.config.js'
const app = Fastify()
await app.register(frontCommand, { ...config, prefix: '/shop' })
await app.frontCommand.reload()
console.log((await app.inject('/shop/search?title=patterns')).body)
await app.close()`

function deadLinks(root) {
  const pages = readdirSync(root, { recursive: true }).filter((path) => /^(?!node_modules).*\.md$/.test(path))
  return pages.flatMap((page) =>
    (readFileSync(join(root, page), 'utf8').match(/(?<=\]\()(?!https?:)[^)#]+/g) ?? [])
      .filter((link) => !existsSync(join(root, dirname(page), link)))
      .map((link) => `${page}: ${link}`),
  )
}

for (const [name, source] of Object.entries(SOURCES)) {
  t.test(`installed from ${name}`, SLOW, async (t) => {
    const cwd = emptyFolder()
    await must(cwd, 'npm', 'install', '--prefix', '.', await source())
    t.strictSame(
      ['kysely', 'libsql', 'pg', 'pdfkit', 'ioredis', 'csv-parse'].filter((one) =>
        existsSync(join(cwd, 'node_modules', one)),
      ),
      [],
      "none of the bookshelf's packages",
    )

    t.strictSame(deadLinks(join(cwd, 'node_modules/front-command')), [], 'its docs link to what it holds')

    await must(cwd, 'npx', 'front-command', 'init')
    const server = await startProgram(t, 'npx', ['front-command', 'serve', '--port', '0'], { cwd })
    t.match(await server.visitor.get('/?command=Search&title=patterns'), {
      status: 200,
      text: /Fowler, Martin, 27.88/,
    })
    await server.stop()

    await must(cwd, 'npm', 'install')
    writeFiles(cwd, { 'src/host.ts': HOST })
    t.match(await must(cwd, 'npm', 'run', 'check'), 'No problems found')
    t.match(await must(cwd, 'npm', 'test'), /pass 1/)
    t.match(await must(cwd, 'npx', 'tsx', 'src/host.ts'), /href="\/shop\/app.css\?v[^]*Fowler/)
  })
}

t.test('with the lowest fastify and zod that the peer ranges allow', SLOW, async (t) => {
  const { peerDependencies } = JSON.parse(readFileSync(join(REPO, 'package.json')))
  const peers = ['fastify', 'zod']
  const cwd = await starterWith(
    '--save-exact',
    ...peers.map((name) => `${name}@${peerDependencies[name].slice(1)}`),
  )
  for (const name of peers) {
    const copies = JSON.parse(await must(cwd, 'npm', 'query', `#${name}`))
    t.strictSame(
      copies.map(({ version }) => `^${version}`),
      [peerDependencies[name]],
      `one ${name}`,
    )
  }

  await must(cwd, process.execPath, INSTALLED_CLI, 'new', 'Contact', '--form')
  writeFiles(cwd, { 'src/host.ts': HOST })
  t.match(await must(cwd, 'npm', 'run', 'check'), 'No problems found')
  t.match(await must(cwd, 'npm', 'test'), /pass 2/)
  t.match(await must(cwd, 'npx', 'tsx', 'src/host.ts'), 'Fowler')
  t.match(JSON.parse(await must(cwd, process.execPath, INSTALLED_CLI, 'openapi')), { openapi: /^3\.1/ })
  const { visitor } = await serveInstalled(t, cwd)
  t.equal((await visitor.get('/search?title=patterns')).status, 200)
})
