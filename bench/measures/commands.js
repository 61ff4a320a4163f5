import { cpSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { target } from '../support/report.js'
import { APP, startFront, WORK } from '../support/servers.js'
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

const PROCESSES = 4
const PAIRS = 7

/**
 * Two processes with the same code differ by some 5%, and a shared machine changes its speed by more. So several
 * processes are compared, in pairs of short runs whose order alternates.
 */
async function manyAgainstFew() {
  const folders = [commandsFolder(10), commandsFolder(2000)]
  const ratios = []
  for (let launch = 0; launch < PROCESSES; launch++) {
    const servers = []
    for (const COMMANDS of folders) servers.push(await startFront({ env: { COMMANDS } }))
    const rate = async (index, seconds) =>
      (await wrk(`${servers[index].url}/search?title=patterns`, seconds)).rate
    for (const index of [0, 1]) await rate(index, 3)
    for (let pair = 0; pair < PAIRS; pair++) {
      const rates = []
      for (const index of (pair + launch) % 2 ? [0, 1] : [1, 0]) rates[index] = await rate(index, 1)
      ratios.push(rates[1] / rates[0])
    }
    for (const server of servers) await server.stop()
  }
  return ratios.sort((a, b) => a - b)
}

export default async function () {
  const ratios = await manyAgainstFew()
  const [low, high] = [0.25, 0.75].map((share) => ratios[Math.floor(ratios.length * share)].toFixed(2))
  console.log(
    `\n2,000 commands against 10, in ${ratios.length} pairs of runs. The middle half is from ${low} to ${high}.`,
  )
  target('2,000 commands against 10', median(ratios), { atLeast: 0.9 })
}
