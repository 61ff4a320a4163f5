import assert from 'node:assert/strict'
import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { largeApp, startBuilt } from '../support/compiled.js'
import { table, target } from '../support/report.js'
import { ROOT, startFront, startPeer, WORK } from '../support/servers.js'
import { median } from '../support/wrk.js'

function controllersFolder(count) {
  const folder = join(WORK, 'nest/controllers')
  mkdirSync(folder, { recursive: true })
  symlinkSync(join(ROOT, 'bench/peers/node_modules'), join(WORK, 'nest/node_modules'))
  for (let n = 1; n < count; n++) {
    writeFileSync(
      join(folder, `item${n}.js`),
      `import { Controller, Get } from '@nestjs/common'
import { z } from 'zod'
const input = z.object({ id: z.int().default(${n}) })
export default class Item${n} { show() { return input.parse({}) } }
Get('${n % 2 ? ':id' : ''}')(Item${n}.prototype, 'show', Object.getOwnPropertyDescriptor(Item${n}.prototype, 'show'))
Controller('item${n}')(Item${n})`,
    )
  }
  return folder
}

export default async function () {
  const env = { CONTROLLERS: controllersFolder(200) }
  const front = (options) => startFront({ cwd: largeApp(), isPinned: false, ...options })
  // tsx keeps its cache in the temporary folder.
  const withEmptyCache = () => ({ TMPDIR: mkdtempSync(join(WORK, 'cache-')) })
  const starts = {
    'NestJS, compiled': () => startPeer('nest', [], { env, isPinned: false }),
    'front-command, built': () => startBuilt({ isPinned: false }),
    'serve, TypeScript': () => front(),
    '… with --watch': () => front({ args: ['--watch'] }),
    '… with a cold cache': () => front({ env: withEmptyCache() }),
  }
  // This builds the application, and fills the cache of tsx.
  await (await front()).stop()
  const samples = Object.keys(starts).map(() => [])
  for (let round = 0; round < Number(process.env.ROUNDS ?? 7); round++) {
    for (const [index, start] of Object.values(starts).entries()) {
      const server = await start()
      assert.equal((await fetch(`${server.url}/item198`)).status, 200)
      samples[index].push({ ms: performance.now() - server.startedAt, ...(await server.ask()) })
      await server.stop()
    }
  }
  const [ms, cpuMs, rss] = ['ms', 'cpuMs', 'rss'].map((field) =>
    samples.map((all) => median(all.map((one) => one[field]))),
  )
  table(
    'From launch to the first answer, with 200 commands and views, or 200 controllers',
    ['Contender', 'ms', 'Ratio', 'CPU ms', 'RSS MB'],
    Object.keys(starts).map((name, at) => [
      name,
      Math.round(ms[at]),
      (ms[at] / ms[0]).toFixed(2),
      Math.round(cpuMs[at]),
      Math.round(rss[at]),
    ]),
  )
  target('start of a build, against NestJS', ms[1] / ms[0], { atMost: 0.6 })
  target('start of serve, against NestJS', ms[2] / ms[0], { atMost: 1 })
}
