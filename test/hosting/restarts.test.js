/** A rolling restart under load, behind the nginx of deployment.md and with the lines of hosts.md. */
import { readFileSync, symlinkSync } from 'node:fs'
import { Agent } from 'node:https'
import { join } from 'node:path'
import t from 'tap'
import { startNginx } from '../fastify/nginx.js'
import { freePort, needs, PROGRAMS } from '../support/backends.js'
import { commandFile, emptyFolder, project, REPO } from '../support/folder.js'
import { fileIsLong } from '../support/long.js'
import { startProgram } from '../support/programs.js'
import { samplesIn } from '../support/recipes.js'
import { until } from '../support/visitor.js'

fileIsLong('nginx', 'openssl')
t.setTimeout(900_000)

const RESTARTS = Number(process.env.RUNS ?? 4)
const CLIENTS = 16

const [EXPRESS] = samplesIn('hosts.md', 'ts')
const page = readFileSync(join(REPO, 'docs/running/hosts.md'), 'utf8')
const withRowOf = (host) =>
  EXPRESS.replace(/import express.*/, '').replace(
    /app.attach.*/,
    new RegExp(`^\\| ${host}.*? \\| \`(.*)\``, 'm').exec(page)[1],
  )
const onLoopback = (source) =>
  source
    .replace('listen(8080)', "listen(process.env.PORT, '127.0.0.1')")
    .replace('port: 8080', "port: Number(process.env.PORT), hostname: '127.0.0.1'")
    .concat('console.log(`serving at http://127.0.0.1:${process.env.PORT}/`)')

const cwd = project({
  'front.config.js': "export default { basePath: '/shop' }",
  'src/commands/SaveCommand.js': commandFile({
    options: "{ methods: ['POST'], input: z.object({ n: z.int() }) }",
    process:
      'await new Promise((done) => setTimeout(done, this.input.n % 5)); return this.text(String(this.input.n))',
  }),
  'express.js': onLoopback(EXPRESS),
  'bun.js': onLoopback(withRowOf('Bun')),
  'deno.js': onLoopback(withRowOf('Deno')),
})
symlinkSync(join(REPO, 'node_modules/express'), join(cwd, 'node_modules/express'))

const HOSTS = {
  serve: [process.execPath, join(REPO, 'dist/cli/main.js'), 'serve'],
  Express: [process.execPath, 'express.js'],
  Bun: [PROGRAMS.Bun, '--no-install', 'bun.js'],
  Deno: [PROGRAMS.Deno, 'run', '--allow-all', '--no-lock', 'deno.js'],
}

for (const [name, [file, ...args]] of Object.entries(HOSTS)) {
  if (!new RegExp(process.env.HOSTS ?? '').test(name)) continue
  t.test(name, { ...(name in PROGRAMS && needs(name)), timeout: 600_000 }, async (t) => {
    const env = { DENO_DIR: emptyFolder(), DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' }
    const start = (PORT) => startProgram(t, file, args, { cwd, env: { ...env, PORT } })
    const ports = [await freePort(), await freePort()]
    const servers = await Promise.all(ports.map(start))
    const send = await startNginx(
      t,
      servers.map(({ url }) => url),
    )

    const agent = new Agent({ keepAlive: true })
    const failures = []
    let sent = 0
    let isOver = false
    async function client() {
      while (!isOver) {
        const n = ++sent
        const { status, text } = await send('/shop/save', { body: `n=${n}`, agent })
        if (status !== 200 || text !== String(n)) failures.push(status)
      }
    }
    const clients = Array.from({ length: CLIENTS }, client)
    try {
      for (let round = 0; round < RESTARTS; round++) {
        const before = sent
        await until(() => sent > before + 200, 120_000)
        t.strictSame(await servers[round % 2].stop('SIGTERM'), [0, null])
        servers[round % 2] = await start(ports[round % 2])
      }
    } finally {
      isOver = true
      await Promise.all(clients)
      agent.destroy()
    }
    t.strictSame(failures, [], `none of ${sent} POSTs fails`)
  })
}
