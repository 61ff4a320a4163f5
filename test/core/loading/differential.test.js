/** Runs the same command files under plain tsx, under `serve` and as a build, and compares. */
import { appendFileSync, readdirSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { commandFile, project, REPO, writeFiles } from '../../support/folder.js'
import { fileIsLong } from '../../support/long.js'
import { run, serve, startProgram } from '../../support/programs.js'
import { until } from '../../support/visitor.js'
import { CONFIG, SHAPES, TSCONFIG } from './shapes.js'

fileIsLong('serve')

const env = { NODE_OPTIONS: '--conditions=development' }
const fileOf = (name) => `src/commands/${name}Command.ts`
const expectedOf = (names) => Object.fromEntries(names.map((name) => [name, SHAPES[name].expected]))

/** Imports the config and then the commands, as a program without a front controller would. */
const directRun = (names) => `import './front.config.js'
${names.map((name) => `import ${name} from './${fileOf(name)}'`).join('\n')}
const commands = Object.entries({ ${names.join()} })
const answer = async ([name, { prototype }]) => [name, await prototype.process.call({ json: (value) => value })]
Promise.all(commands.map(answer)).then((all) => console.log(JSON.stringify(Object.fromEntries(all))))`

/** The application is in `apps/web` of a monorepo, whose root has a tsconfig of its own. */
function monorepo(type, names) {
  const root = project({ 'tsconfig.json': '{}' })
  symlinkSync(join(REPO, 'node_modules/pg'), join(root, 'node_modules/pg'))
  const app = join(root, 'apps/web')
  writeFiles(app, {
    'package.json': JSON.stringify({
      type: type === 'module' ? type : undefined,
      imports: { '#hash': './src/hash.ts' },
    }),
    'tsconfig.json': TSCONFIG,
    'front.config.ts': CONFIG,
    'direct.ts': directRun(names),
  })
  return { root, app }
}

function writeShapes(app, names) {
  for (const name of names) {
    const { files, imports, value } = SHAPES[name]
    const process = `return this.json(${value})`
    writeFiles(app, {
      ...files,
      [fileOf(name)]: commandFile({ imports, options: `{ path: '/${name}' }`, process }),
    })
  }
}

async function reloaded(server) {
  await until(() => /reloaded|last good/.test(server.output))
  if (server.output.includes('last good')) throw new Error(server.output)
}

async function answersOf({ visitor }, names) {
  const answers = {}
  for (const name of names)
    answers[name] = (await visitor.get(`/${name}`, { accept: 'application/json' })).json()
  return answers
}

for (const type of ['module', 'commonjs']) {
  t.test(`in a package of the type ${type}`, async (t) => {
    const names = Object.keys(SHAPES).filter((name) => (SHAPES[name].only ?? type) === type)
    const { root, app } = monorepo(type, names)
    writeShapes(app, names)

    const direct = await run(process.execPath, ['--import=tsx', 'direct.ts'], { cwd: app, env })
    t.equal(direct.code, 0, direct.stderr)
    const underTsx = JSON.parse(direct.stdout)
    t.strictSame(underTsx, expectedOf(names), 'tsx')

    const listing = () => readdirSync(app, { recursive: true })
    const filesBefore = listing()
    const fromRoot = await serve(t, { cwd: root, env, args: ['--config', 'apps/web/front.config.ts'] })
    t.strictSame(await answersOf(fromRoot, names), underTsx, "serve, from the monorepo's root")

    const watching = await serve(t, { cwd: app, env, args: ['--watch'] })
    t.strictSame(await answersOf(watching, names), underTsx, 'serve --watch')
    t.strictSame(listing(), filesBefore, 'nothing is written, so the folder may be read-only')

    for (const name of names) appendFileSync(join(app, fileOf(name)), '// Edited.')
    await reloaded(watching)
    t.strictSame(await answersOf(watching, names), underTsx, 'after an edit of each command')
  })

  t.test(`built, and run without its source (${type})`, async (t) => {
    const names = Object.keys(SHAPES).filter((name) => (SHAPES[name].only ?? type) === type)
    const { app } = monorepo(type, names)
    writeShapes(app, names)
    const built = await run(process.execPath, [join(REPO, 'dist/cli/main.js'), 'build'], { cwd: app, env })
    t.equal(built.code, 0, built.output)
    for (const file of readdirSync(app, { recursive: true })) {
      if (/^(?!dist|.*node_modules).*\.([cm]?[jt]sx?|json)$/.test(file)) rmSync(join(app, file))
    }
    const server = await startProgram(t, process.execPath, ['dist/server.js', '--port=0'], { cwd: app, env })
    t.strictSame(await answersOf(server, names), expectedOf(names))
  })

  t.test(`dropped into a server that began with JavaScript alone (${type})`, async (t) => {
    const names = Object.keys(SHAPES).filter(
      (name) => (SHAPES[name].only ?? type) === type && !SHAPES[name].value.includes('fromConfig'),
    )
    const { app } = monorepo(type, names)
    rmSync(join(app, 'front.config.ts'))
    writeFiles(app, { 'src/commands/FirstCommand.js': commandFile({}) })
    const server = await serve(t, { cwd: app, env, args: ['--watch'] })
    writeShapes(app, names)
    await reloaded(server)
    t.strictSame(await answersOf(server, names), expectedOf(names))
  })
}
