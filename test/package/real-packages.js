/** Commands import packages from the registry, in every module format, as npm and pnpm lay them out. */
import t from 'tap'
import { needs, PROGRAMS, startPostgres } from '../support/backends.js'
import { commandFile, emptyFolder, writeFiles } from '../support/folder.js'
import { startProgram } from '../support/programs.js'
import { until } from '../support/visitor.js'
import { install, INSTALLED_CLI, must, pack, serveInstalled, SLOW } from './packed.js'

t.setTimeout(900_000)

/** Each package, how a command imports it, what the command answers with, and what that must be. */
const USES = {
  'pg@8': ["import { Pool } from 'pg'", 'new Pool().totalCount', 0],
  'luxon@3': ["import { DateTime } from 'luxon'", "DateTime.fromISO('2024-02-29').weekday", 4],
  'sharp@0.34': [
    "import sharp from 'sharp'",
    "(await sharp({ create: { width: 2, height: 3, channels: 3, background: 'red' } }).raw().toBuffer()).length",
    18,
  ],
  'typeorm@0.3': ["import { MoreThan } from 'typeorm'", 'MoreThan(1).type', 'moreThan'],
  'reflect-metadata@0.2': ["import 'reflect-metadata'", 'typeof Reflect.getMetadata', 'function'],
  'tsyringe@4': [
    "import 'reflect-metadata'; import { container } from 'tsyringe'",
    "container.register('n', { useValue: 5 }).resolve('n')",
    5,
  ],
  'lodash@4': ["import lodash from 'lodash'", "lodash.kebabCase('aB')", 'a-b'],
  'nanoid@5': ["import { nanoid } from 'nanoid'", 'nanoid(7).length', 7],
  'chalk@5': ["import { Chalk } from 'chalk'", "new Chalk({ level: 1 }).red('a').length", 11],
  'dayjs@1': ["import dayjs from 'dayjs'", "dayjs('2024-02-29').format('D MMM')", '29 Feb'],
  'date-fns@4': ["import { isLeapYear } from 'date-fns/isLeapYear'", 'isLeapYear(new Date(2024, 1))', true],
  'yaml@2': ["import { parse } from 'yaml'", "parse('a: 1')", { a: 1 }],
  'axios@1': ["import axios from 'axios'", "axios.getUri({ url: '/a', params: { b: 1 } })", '/a?b=1'],
  'decimal.js@10': ["import Decimal from 'decimal.js'", "new Decimal('0.1').plus('0.2').toString()", '0.3'],
  // These three read JSON through require().
  'mime-types@3': ["import mime from 'mime-types'", "mime.lookup('a.png')", 'image/png'],
  'http-errors@2': ["import createError from 'http-errors'", 'createError(404).message', 'Not Found'],
  'ajv@8': ["import { Ajv } from 'ajv'", "new Ajv().validate({ type: 'number' }, 'a')", false],
}

const INSTALLERS = {
  npm: install,
  pnpm: (cwd, ...packages) => must(cwd, 'npx', '--yes', 'pnpm@10', 'add', ...packages),
}

const TODAY = {
  'views/today.hbs': '<p>{{day}}</p>',
  'src/commands/TodayCommand.ts': commandFile({
    imports: "import { Client } from 'pg'; import { DateTime } from 'luxon'",
    process: `const client = new Client(process.env.DATABASE_URL)
      await client.connect()
      const { rows } = await client.query("select timestamptz '2024-02-28 12:00Z' + interval '1 day' as day")
      await client.end()
      const day = DateTime.fromJSDate(rows[0].day, { zone: 'utc', locale: 'en' }).toFormat('cccc d LLLL y')
      return this.forward('today', { day })`,
  }),
}

const RUNTIMES = { Bun: ['--no-install'], Deno: ['run', '--allow-all', '--no-lock'] }

function serveOn(t, runtime, cwd) {
  // Deno looks for its settings beside the first module.
  writeFiles(cwd, { 'main.js': `import './${INSTALLED_CLI}'` })
  const env = { DENO_DIR: emptyFolder(), DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' }
  const args = [...RUNTIMES[runtime], 'main.js', 'serve', '--port', '0']
  return startProgram(t, PROGRAMS[runtime], args, { cwd, env })
}

async function usesAll(t, server, where) {
  for (const [n, [name, [, , expected]]] of Object.entries(USES).entries()) {
    t.strictSame((await server.visitor.get(`/p${n}`)).json(), [expected], `${name} ${where}`)
  }
  await server.stop()
}

const tarball = await pack()

for (const [installer, add] of Object.entries(INSTALLERS)) {
  t.test(`installed by ${installer}`, { ...SLOW, ...needs('PostgreSQL') }, async (t) => {
    const cwd = emptyFolder()
    writeFiles(cwd, { 'package.json': '{ "type": "module" }' })
    await add(cwd, tarball, 'zod', ...Object.keys(USES))

    const database = await startPostgres(t)
    const running = await serveInstalled(t, cwd, { args: ['--watch'], env: { DATABASE_URL: database.url } })
    writeFiles(cwd, TODAY)
    await until(async () => (await running.visitor.get('/today')).status !== 404)
    t.equal((await running.visitor.get('/today')).text, '<p>Thursday 29 February 2024</p>', 'dropped in')
    await running.stop()

    for (const [n, [imports, value]] of Object.values(USES).entries()) {
      writeFiles(cwd, {
        [`src/commands/P${n}Command.ts`]: commandFile({ imports, process: `return this.json([${value}])` }),
      })
    }
    for (const manifest of ['{ "type": "module" }', '{}']) {
      writeFiles(cwd, { 'package.json': manifest })
      await usesAll(t, await serveInstalled(t, cwd), `in ${manifest}`)
    }

    writeFiles(cwd, { 'package.json': '{ "type": "module" }' })
    for (const runtime of Object.keys(RUNTIMES)) {
      await t.test(runtime, { ...SLOW, ...needs(runtime) }, async (t) =>
        usesAll(t, await serveOn(t, runtime, cwd), `on ${runtime}`),
      )
    }
  })
}
