import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { REPO } from './folder.js'
import { until, Visitor } from './visitor.js'

const CLI = join(REPO, 'dist/cli/main.js')
const SETTINGS =
  /^(NODE_OPTIONS|NODE_TEST|TAP|_TAP|INIT_CWD|npm_|PORT$|HOST$|DATABASE_URL|REDIS_URL|ADMIN_PASSWORD)/

/** Without what tap, npm or the developer's shell has set. */
export const environment = (own) => ({
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !SETTINGS.test(name))),
  ...own,
})

export function run(file, args, { cwd = REPO, env, input = '' } = {}) {
  return new Promise((resolve) => {
    const child = execFile(
      file,
      args,
      { cwd, env: environment(env), maxBuffer: 2 ** 26 },
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr, output: stdout + stderr }),
    )
    child.stdin.on('error', () => {}).end(input)
  })
}

export const cli = (cwd, ...args) => run(process.execPath, [CLI, ...args], { cwd })

/** Starts a program that prints the URL where it serves. */
export async function startProgram(t, file, args, { cwd = REPO, env } = {}) {
  const child = spawn(file, args, { cwd, env: environment(env) })
  const server = { child, output: '', exited: once(child, 'close') }
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (server.output += chunk))
  server.stop = (signal) => (child.kill(signal), server.exited)
  t.teardown(() => server.stop())
  server.url = await until(() => {
    if (child.exitCode !== null) throw new Error(server.output)
    return /serving at (\S+)\n/.exec(server.output)?.[1]
  }, 120_000)
  server.newVisitor = (headers) => new Visitor(server.url, headers)
  server.visitor = server.newVisitor()
  return server
}

export const serve = (t, { args = [], subcommand = 'serve', ...options } = {}) =>
  startProgram(t, process.execPath, [CLI, subcommand, '--port', '0', ...args], options)
