import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import { table, target } from '../support/report.js'
import { APP, startFront, startPeer, WORK } from '../support/servers.js'
import { median, wrk } from '../support/wrk.js'

/** Memory under steady load, and where it goes. `throughput` has it under bursts, between which V8 gives some back. */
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
  const setUps = {
    'Fastify, bare': () => startPeer('fastify'),
    'front-command': () => startFront(),
    '… with config and services in JavaScript': () =>
      startFront({ args: ['--config', join(WORK, 'config.js')] }),
    '… with --max-semi-space-size=4': () => startFront({ nodeFlags: ['--max-semi-space-size=4'] }),
  }
  const samples = Object.keys(setUps).map(() => [])
  for (let round = 0; round < 3; round++) {
    for (const [index, start] of Object.values(setUps).entries()) {
      const server = await start()
      const { rate } = await wrk(`${server.url}/search?title=patterns`, 15)
      samples[index].push({ rate, rss: (await server.ask()).rss })
      await server.stop()
    }
  }
  const [rate, rss] = ['rate', 'rss'].map((field) =>
    samples.map((all) => median(all.map((one) => one[field]))),
  )
  table(
    'After 15 s of the page without a pause',
    ['Set-up', 'Rate, as a ratio', 'RSS MB', 'RSS, as a ratio'],
    Object.keys(setUps).map((name, at) => [
      name,
      (rate[at] / rate[0]).toFixed(2),
      Math.round(rss[at]),
      (rss[at] / rss[0]).toFixed(2),
    ]),
  )
  target('resident memory under steady load, against bare Fastify', rss[1] / rss[0], { atMost: 1.3 })
}
