/** The browsers, Redis, PostgreSQL and the proxies, where the machine has them. */
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, existsSync, readdirSync } from 'node:fs'
import { createServer } from 'node:net'
import { delimiter, join } from 'node:path'
import root from 'tap'
import { buildTypes } from '../../scripts/build.js'
import { emptyFolder, REPO } from './folder.js'
import { until } from './visitor.js'

const DEBIAN_POSTGRES = '/usr/lib/postgresql'
const folders = [
  ...(existsSync(DEBIAN_POSTGRES)
    ? readdirSync(DEBIAN_POSTGRES).map((version) => join(DEBIAN_POSTGRES, version, 'bin'))
    : []),
  ...process.env.PATH.split(delimiter),
  '/usr/sbin',
]
const find = (...names) =>
  names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)

export const PROGRAMS = {
  Chromium: process.env.CHROMIUM ?? find('chromium', 'chromium-browser', 'google-chrome'),
  Firefox: process.env.FIREFOX ?? find('firefox-esr', 'firefox'),
  Redis: find('redis-server'),
  PostgreSQL: find('initdb'),
  sqlite3: find('sqlite3'),
  PgBouncer: find('pgbouncer'),
  nginx: find('nginx'),
  openssl: find('openssl'),
  pdftotext: find('pdftotext'),
  Bun: find('bun'),
  Deno: find('deno'),
}

/** How to launch Chromium, as options for Playwright and Puppeteer. */
export const LEAN_CHROMIUM = {
  executablePath: join(REPO, 'test/support/lean-chromium.sh'),
  env: { ...process.env, REAL_CHROMIUM: PROGRAMS.Chromium },
}

const OURS = { TypeScript: 'the compiler', serve: 'a process of the command line, such as `serve`' }

/** Options for a test that needs these programs, or one of `OURS`. `npm run test:quick` leaves it out. */
export function needs(...wanted) {
  const without = process.env.TESTS_WITHOUT?.split(',') ?? []
  if (['anything', ...wanted].some((name) => without.includes(name))) {
    return { skip: `needs ${wanted.map((name) => OURS[name] ?? name).join(', ')}` }
  }
  if (wanted.includes('TypeScript')) buildTypes()
  const names = wanted.filter((name) => !OURS[name])
  const missing = names.filter((name) => !PROGRAMS[name])
  const skip = missing.length > 0 && `not installed: ${missing.join(', ')}`
  if (skip && process.env.TESTS_FAIL_MISSING) throw new Error(skip)
  return { skip }
}

/** For a file of which every test needs them. */
export const fileNeeds = (...names) => skipFile(needs(...names))

export function skipFile({ skip }) {
  if (!skip) return
  if (process.env.TESTS_TOGETHER) throw Object.assign(new Error(skip), { skip })
  root.plan(0, skip)
  process.exit()
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await new Promise((resolve) => server.close(resolve))
  return port
}

/** Runs a server until the test ends. It has started once its output matches `ready`. */
export async function restartable(t, url, file, args, options, ready) {
  let child
  const server = {
    url,
    async start() {
      let output = ''
      child = spawn(file, args, options)
      for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk))
      await until(() => {
        if (child.exitCode !== null) throw new Error(`${file} did not start: ${output}`)
        return ready.test(output)
      })
    },
    async stop() {
      if (child.exitCode !== null || child.signalCode !== null) return
      child.kill('SIGCONT')
      child.kill('SIGINT')
      await once(child, 'exit')
    },
    signal: (name) => child.kill(name),
  }
  await server.start()
  t.teardown(server.stop)
  return server
}

/** `settings` are those of redis.conf. */
export async function startRedis(t, settings = {}, ready = /Ready to accept/) {
  const port = await freePort()
  const all = { port, bind: '127.0.0.1', appendonly: 'yes', dir: emptyFolder(), ...settings }
  const args = Object.entries(all).flatMap(([name, value]) => [`--${name}`, ...[value].flat()])
  const server = await restartable(t, `redis://127.0.0.1:${port}`, PROGRAMS.Redis, args, {}, ready)
  return Object.assign(server, { port })
}

export async function startPostgres(t) {
  const [port, cwd] = [await freePort(), emptyFolder()]
  // PostgreSQL refuses to run as root.
  const idOf = (flag) => Number(execFileSync('id', [flag, 'postgres']))
  const owner = process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : {}
  if (owner.uid) chownSync(cwd, owner.uid, owner.gid)
  const options = { cwd, ...owner, env: { ...process.env, LC_ALL: 'C' } }
  execFileSync(
    PROGRAMS.PostgreSQL,
    ['-D', cwd, '-U', 'shelf', '-A', 'trust', '-E', 'UTF8', '--no-sync'],
    options,
  )
  const args = ['-D', cwd, '-p', port, '-h', '127.0.0.1', '-k', '']
  return restartable(
    t,
    `postgres://shelf@127.0.0.1:${port}/postgres`,
    join(PROGRAMS.PostgreSQL, '../postgres'),
    args,
    options,
    /ready to accept/,
  )
}
