import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { table, target } from '../support/report.js'
import { startFront } from '../support/servers.js'
import { median } from '../support/wrk.js'
import { commandsFolder } from './commands.js'

const EDITS = 21

/** The edited command changes its path too, so the router cannot stay as it is. */
const edited = (n) => `import { FrontCommand } from 'front-command'
export default class extends FrontCommand.with({ path: '/edited${n}/:id' }) { process() { return this.text('${n}') } }`

async function measure(count) {
  const folder = commandsFolder(count - 1)
  const options = { args: ['--watch'], env: { COMMANDS: folder }, isPinned: false }
  // The first start fills the compiler's cache.
  await (await startFront(options)).stop()
  const server = await startFront(options)
  const startMs = performance.now() - server.startedAt
  const before = await server.ask('collect')

  const delays = []
  for (let n = 0; n < EDITS; n++) {
    await sleep(200)
    const savedAt = performance.now()
    writeFileSync(join(folder, 'EditedCommand.ts'), edited(n))
    while ((await (await fetch(`${server.url}/edited${n}/1`)).text()) !== String(n)) await sleep(10)
    delays.push(performance.now() - savedAt)
  }
  const after = await server.ask('collect')
  await server.stop()
  return { count, startMs, rss: before.rss, heap: before.heap, editMs: median(delays), rssAfter: after.rss }
}

export default async function () {
  const [few, many] = [await measure(200), await measure(2000)]
  table(
    `Under --watch, with ${EDITS} edits of one command`,
    ['Commands', 'Start ms', 'RSS MB', 'Heap MB', 'Median edit ms', 'RSS MB after'],
    [few, many].map((result) => Object.values(result).map(Math.round)),
  )
  target('an edit among 2,000 commands against 200', many.editMs / few.editMs, { atMost: 2 })
  target('memory with 2,000 commands against 200', many.rss / few.rss, { atMost: 2 })
}
