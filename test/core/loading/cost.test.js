/** The work of a load is counted here. Its time and memory are in the benchmark's `scale`. */
import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { startApp } from '../../support/app.js'
import { needs } from '../../support/backends.js'
import { commandFile, project, writeFiles } from '../../support/folder.js'
import { run } from '../../support/programs.js'

const COUNT = 60
const fileOf = (n) => `src/commands/C${String(n).padStart(2, '0')}Command.ts`
const commands = (make) => Object.fromEntries(Array.from({ length: COUNT }, (_, n) => [fileOf(n), make(n)]))

t.test('an edit reads and plans one command, however many there are', async (t) => {
  const planned = (globalThis.planned = [])
  const saying = (n, text) =>
    commandFile({
      process: `return this.text('${text}')`,
      // Planning a command checks that it has this method.
      members: `static { const { process } = this.prototype; Object.defineProperty(this.prototype, 'process', { get: () => (planned.push(${n}), process) }) }`,
    })
  const { app, root, visitor } = await startApp(t, { files: commands((n) => saying(n, 'old')) })
  // The times of a file that is younger say nothing.
  await sleep(2100)
  await app.frontCommand.reload()

  const read = new Set()
  const { readFileSync } = fs
  fs.readFileSync = (path, ...rest) => (read.add(String(path)), readFileSync(path, ...rest))
  syncBuiltinESMExports()
  t.teardown(() => (Object.assign(fs, { readFileSync }), syncBuiltinESMExports()))

  // As `cp -p` or rsync may leave it: of the same size, and with the same time.
  const path = join(root, fileOf(7))
  const { atime, mtime } = fs.statSync(path)
  planned.length = 0
  writeFiles(root, { [fileOf(7)]: saying(7, 'new') })
  fs.utimesSync(path, atime, mtime)
  await app.frontCommand.reload()
  t.strictSame(
    [...read].filter((one) => one.includes('Command.ts')).map((one) => one.replace(/^file:\/\/|\?.*/g, '')),
    [...read].filter((one) => one.includes(fileOf(7))).map(() => path),
  )
  t.ok(read.has(path))
  t.strictSame([...new Set(planned)], [7])
  t.equal((await visitor.get('/c07')).text, 'new')
})

t.test('commands run in the order of their paths, from short lists', needs('serve'), async (t) => {
  const cwd = project({
    ...commands((n) => commandFile({ imports: `console.log('ran', ${n})` })),
    'witness.js': `import { writeSync } from 'node:fs'
      import { register } from 'node:module'
      import { isMainThread } from 'node:worker_threads'
      if (isMainThread) register(import.meta.url)
      export function resolve(specifier, context, next) {
        if (specifier.startsWith('data:')) writeSync(2, specifier.split('Command.ts').length - 1 + ' ')
        return next(specifier, context)
      }`,
    'host.js': "import { createTestClient } from 'front-command/testing'\nawait createTestClient({})",
  })
  const { stdout, stderr } = await run(process.execPath, ['--import', './witness.js', 'host.js'], { cwd })
  t.equal(stdout, Array.from({ length: COUNT }, (_, n) => `ran ${n}\n`).join(''))
  t.match(stderr, /^25 25 10 $/m, 'Node.js copies a list for each file in it')
})
