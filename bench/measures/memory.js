import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import { rates } from '../support/report.js'
import { APP, startFront, startPeer, WORK } from '../support/servers.js'
import { compare } from '../support/wrk.js'

/** Shows where resident memory goes. Its target is judged in `throughput`, on the first two of these. */
export default async function () {
  await build({
    entryPoints: [join(APP, 'front.config.ts')],
    outfile: join(WORK, 'compiled.js'),
    bundle: true,
    format: 'esm',
    packages: 'external',
  })
  writeFileSync(
    join(WORK, 'config.js'),
    `import config from './compiled.js'\nexport default { ...config, root: ${JSON.stringify(APP)} }`,
  )
  const servers = {
    'Fastify, bare': await startPeer('fastify'),
    'front-command': await startFront(),
    '… with config and services in JavaScript': await startFront({
      args: ['--config', join(WORK, 'config.js')],
    }),
    '… with --max-semi-space-size=4': await startFront({ nodeFlags: ['--max-semi-space-size=4'] }),
  }
  rates(
    'The page, by set-up',
    await compare(
      Object.entries(servers).map(([name, server]) => ({ name, server, path: '/search?title=patterns' })),
    ),
  )
  for (const server of Object.values(servers)) await server.stop()
}
