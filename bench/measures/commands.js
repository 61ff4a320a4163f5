import assert from 'node:assert/strict'
import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { table, target } from '../support/report.js'
import { APP, ROOT, startFront, startPeer, WORK } from '../support/servers.js'
import { median, wrk } from '../support/wrk.js'

/** The benchmark's commands, filled up to `count`. Every other one has a path variable. */
export function commandsFolder(count) {
  const folder = join(WORK, `commands-${count}`)
  cpSync(join(APP, 'src/commands'), folder, { recursive: true })
  for (let n = readdirSync(folder).filter((file) => file.endsWith('Command.ts')).length; n < count; n++) {
    writeFileSync(
      join(folder, `Item${n}Command.ts`),
      `import { FrontCommand } from 'front-command'
import { z } from 'zod'
export default class Item${n}Command extends FrontCommand.with({ ${n % 2 ? `path: '/item${n}/:id', ` : ''}input: z.object({ id: z.int().default(${n}) }) }) {
  process() { const id: number = this.input.id; return this.json({ id }) }
}`,
    )
  }
  return folder
}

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

const rateOf = async ({ server, path }) => (await wrk(server.url + path, 1)).rate

export default async function () {
  const contenders = []
  for (const count of [10, 2000]) {
    contenders.push({
      path: '/search?title=patterns',
      server: await startFront({ env: { COMMANDS: commandsFolder(count) } }),
    })
  }
  // A shared machine changes its speed by more than this target allows, so short runs are compared in pairs.
  const ratios = []
  for (let pair = -3; pair < 21; pair++) {
    const [few, many] = [await rateOf(contenders[0]), await rateOf(contenders[1])]
    if (pair >= 0) ratios.push(many / few)
  }
  console.log(
    `\n2,000 commands against 10, in 21 pairs of runs: from ${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}.`,
  )
  for (const { server } of contenders) await server.stop()

  const env = { COMMANDS: commandsFolder(200), CONTROLLERS: controllersFolder(200) }
  const starts = {
    'NestJS, compiled': () => startPeer('nest', [], { env, isPinned: false }),
    'front-command, TypeScript': () => startFront({ env, isPinned: false }),
  }
  const times = [[], []]
  for (let round = 0; round < 7; round++) {
    for (const [index, start] of Object.values(starts).entries()) {
      const server = await start()
      assert.equal((await fetch(`${server.url}/item198`)).status, 200)
      times[index].push(performance.now() - server.startedAt)
      await server.stop()
    }
  }
  const [nest, ours] = times.map(median)
  table(
    'From launch to the first answer, with 200 commands or controllers',
    ['Contender', 'ms'],
    Object.keys(starts).map((name, index) => [name, Math.round([nest, ours][index])]),
  )
  console.log()
  target('2,000 commands against 10', median(ratios), { atLeast: 0.95 })
  target('start, against NestJS', ours / nest, { atMost: 1.5 })
}
