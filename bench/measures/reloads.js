import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { target } from '../support/report.js'
import { startFront } from '../support/servers.js'
import { median, wrk } from '../support/wrk.js'
import { commandsFolder } from './commands.js'

export default async function () {
  const folder = commandsFolder(199)
  const server = await startFront({ args: ['--watch'], env: { COMMANDS: folder } })
  const page = `${server.url}/search?title=patterns`
  await wrk(page, 10)
  const before = await server.ask('collect')

  const delays = []
  async function edit() {
    for (let n = 0; n < 500; n++) {
      const savedAt = performance.now()
      writeFileSync(
        join(folder, 'EditedCommand.ts'),
        `import { FrontCommand } from 'front-command'
import { z } from 'zod'
const input = z.object({ title: z.string().max(200).optional(), page: z.int().default(1) })
export default class extends FrontCommand.with({ input }) { process() { return this.text('${n}') } }`,
      )
      while ((await (await fetch(`${server.url}/edited`)).text()) !== String(n)) await sleep(10)
      delays.push(performance.now() - savedAt)
    }
  }
  const load = { requests: 0, failed: 0 }
  async function press() {
    while (delays.length < 500) {
      const { requests, refused, broken } = await wrk(page, 5)
      load.requests += requests
      load.failed += refused + broken
    }
  }
  await Promise.all([edit(), press()])
  const after = await server.ask('collect')
  await server.stop()

  console.log(
    `\n500 edits of one command among 200 during ${load.requests.toLocaleString('en')} requests. An edit was live after ${Math.round(median(delays))} ms (median).`,
  )
  target('failed requests', load.failed, { atMost: 0 })
  target('heap growth in MB', after.heap - before.heap, { atMost: 50 })
  // On Node.js 20 the module hooks have a thread, whose heap only this figure includes.
  target('growth of resident memory in MB', after.rss - before.rss, { atMost: 50 })
  target('slowest edit in ms', Math.max(...delays), { atMost: 1000 })
}
