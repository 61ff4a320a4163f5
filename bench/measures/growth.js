/**
 * Ten times the input may cost about twelve times the work, and no request may hold the event loop for long.
 * Each file in bench/growth exports `start()`, which resolves to a server, and its `cases`:
 *
 *     { name, size, status, request: (size, server) => ({ method, path, headers, body }) }
 *
 * `size` is the most that the default limits admit, and a tenth of it is tried too. `request` may be async. It is
 * called for each request that is sent, and what it does is not counted. `CASES=cookie` picks by file or name.
 */
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { Agent, request as httpRequest } from 'node:http'
import { text } from 'node:stream/consumers'
import { table, target } from '../support/report.js'
import { median } from '../support/wrk.js'

const FOLDER = new URL('../growth/', import.meta.url)
const WANTED = new RegExp(process.env.CASES ?? '', 'i')
/** A batch takes about this much CPU time, so that asking the server about it is lost in the sum. */
const BATCH_MS = 30
const MAX_BATCH = 60

export default async function () {
  const results = []
  for (const file of readdirSync(FOLDER).filter((name) => name.endsWith('.js'))) {
    const { start, cases } = await import(new URL(file, FOLDER))
    const wanted = cases.filter(({ name }) => WANTED.test(`${file} ${name}`))
    if (wanted.length === 0) continue
    const server = await start()
    const agent = new Agent({ keepAlive: true })
    for (const one of wanted) results.push(await measure(server, agent, one))
    agent.destroy()
    await server.stop()
  }
  table(
    'The CPU time of one request, at a tenth of a limit and at the limit',
    ['Case', 'Size', 'A tenth, ms', 'All, ms', 'Ratio', 'Longest hold, ms'],
    results.map(({ name, size, small, large, hold }) => [
      name,
      size.toLocaleString('en'),
      small.toFixed(2),
      large.toFixed(2),
      (large / small).toFixed(1),
      Math.round(hold),
    ]),
  )
  console.log()
  judge('ten times the input', results, ({ small, large }) => large / small, 12)
  judge('longest hold in ms', results, ({ hold }) => hold, 100)
}

/** Reports the worst case, and any other that misses. */
function judge(what, results, figureOf, atMost) {
  const [worst, ...others] = results.toSorted((one, other) => figureOf(other) - figureOf(one))
  for (const result of [worst, ...others.filter((other) => figureOf(other) > atMost)]) {
    target(`${what}: ${result.name}`, figureOf(result), { atMost })
  }
}

async function measure(server, agent, { name, size, status, request }) {
  async function send({ method = 'GET', path, headers, body }) {
    const outgoing = httpRequest(server.url, { method, path, headers, agent })
    const [response] = await once(outgoing.end(body), 'response')
    const answer = await text(response)
    assert.equal(response.statusCode, status, `${name}: ${response.statusCode} ${answer.slice(0, 500)}`)
  }

  async function cpuTime(length, count) {
    const batch = []
    while (batch.length < count) batch.push(await request(length, server))
    const before = await server.ask()
    for (const one of batch) await send(one)
    return ((await server.ask()).cpuMs - before.cpuMs) / count
  }

  async function longestHold() {
    const prepared = await request(size, server)
    await server.ask('watch')
    await send(prepared)
    return (await server.ask('unwatch')).longestHoldMs
  }

  const sizes = [Math.ceil(size / 10), size]
  const counts = []
  for (const length of sizes) {
    // The first request loads and compiles what the others need.
    await cpuTime(length, 1)
    counts.push(Math.min(MAX_BATCH, Math.ceil(BATCH_MS / (await cpuTime(length, 1)))))
  }
  const [small, large, holds] = [[], [], []]
  for (let round = 0; round < 3; round++) {
    small.push(await cpuTime(sizes[0], counts[0]))
    large.push(await cpuTime(sizes[1], counts[1]))
    holds.push(await longestHold())
  }
  return { name, size, small: median(small), large: median(large), hold: median(holds) }
}
