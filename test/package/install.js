/** Apart from `npm test`, since it needs the registry. */
import { cpSync, existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { emptyFolder, REPO, writeFiles } from '../support/folder.js'
import { run, startProgram } from '../support/programs.js'

t.setTimeout(900_000)

async function must(cwd, file, ...args) {
  const { code, output, stdout } = await run(file, args, { cwd })
  if (code !== 0) throw new Error(`${file} ${args.join(' ')}: ${output}`)
  return stdout
}

const SOURCES = {
  async 'a tarball'() {
    const folder = emptyFolder()
    await must(REPO, 'npm', 'pack', '--pack-destination', folder)
    const tarball = join(folder, readdirSync(folder)[0])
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

for (const [name, source] of Object.entries(SOURCES)) {
  t.test(`installed from ${name}`, { timeout: 600_000 }, async (t) => {
    const cwd = emptyFolder()
    await must(cwd, 'npm', 'install', '--prefix', '.', await source())
    t.same(
      ['kysely', 'libsql', 'pg', 'pdfkit', 'ioredis', 'csv-parse'].filter((one) =>
        existsSync(join(cwd, 'node_modules', one)),
      ),
      [],
      "none of the bookshelf's packages",
    )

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
    t.match(await must(cwd, 'npx', 'tsx', 'src/host.ts'), /href="\/shop\/app.css"[^]*Fowler/)
  })
}
