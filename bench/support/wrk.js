import { execFile } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { onCore, WORK } from './servers.js'

const ROUNDS = Number(process.env.ROUNDS ?? 5)
const REPORT = `done = function(s, latency)
  local e = s.errors
  io.write(string.format('RESULT %d %f %d %d %d', s.requests, s.duration / 1e6, latency:percentile(99), e.status, e.connect + e.read + e.write + e.timeout))
end`

/** Load from the second core. `refused` counts statuses from 400 up; `lua` shapes the requests. */
export async function wrk(url, seconds, lua = '', connections = 32) {
  const script = join(WORK, 'script.lua')
  writeFileSync(script, `${lua}\n${REPORT}`)
  const [file, ...args] = onCore(1, [
    'wrk',
    '-t1',
    `-c${connections}`,
    `-d${seconds}s`,
    '--timeout',
    '10s',
    '-s',
    script,
    url,
  ])
  const { stdout } = await promisify(execFile)(file, args).catch((cause) => {
    throw new Error('The benchmark needs wrk (apt install wrk).', { cause })
  })
  const [requests, elapsed, p99, refused, broken] = stdout.split('RESULT ')[1].split(' ').map(Number)
  return { requests, rate: requests / elapsed, p99: p99 / 1000, refused, broken }
}

/** The script that has wrk send this request. Its texts are ASCII, which Lua quotes as JSON does. */
export function luaFor({ method, headers, body }) {
  const quote = JSON.stringify
  return [
    `wrk.method = ${quote(method)}`,
    ...Object.entries(headers).map(([name, value]) => `wrk.headers[${quote(name)}] = ${quote(value)}`),
    ...(body === undefined ? [] : [`wrk.body = ${quote(body)}`]),
  ].join('\n')
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

/**
 * Measures the contenders in turn, a second each, so that a slow moment of the machine hits them all. Every other
 * round goes backwards. Resolves to their results by name.
 */
export async function compare(contenders, { connections, warmUp = 3 } = {}) {
  const samples = new Map(contenders.map((contender) => [contender, []]))
  if (warmUp)
    for (const { server, path, lua } of contenders) await wrk(server.url + path, warmUp, lua, connections)
  for (let round = 0; round < ROUNDS; round++) {
    for (const contender of round % 2 ? contenders.toReversed() : contenders) {
      samples.get(contender).push(await sample(contender, connections))
    }
  }
  return Object.fromEntries([...samples].map(([{ name }, rounds]) => [name, summary(name, rounds)]))
}

async function sample({ name, server, path, lua }, connections) {
  const before = await server.ask()
  const { requests, rate, p99, refused, broken } = await wrk(server.url + path, 1, lua, connections)
  if (refused + broken > 0) throw new Error(`${name} failed requests to ${path}.`)
  const { cpuMs, rss } = await server.ask()
  return { rate, p99, rss, cpuMicros: ((cpuMs - before.cpuMs) * 1000) / requests }
}

function summary(name, rounds) {
  const rates = rounds.map(({ rate }) => rate)
  const middle = (field) => median(rounds.map((round) => round[field]))
  return {
    name,
    rates,
    costs: rounds.map(({ cpuMicros }) => cpuMicros),
    rate: median(rates),
    spread: (Math.max(...rates) - Math.min(...rates)) / median(rates),
    p99: middle('p99'),
    rss: middle('rss'),
    cpuMicros: middle('cpuMicros'),
  }
}

/** Of two results of one comparison: the median of their ratios, round by round. */
export const ratio = (one, other) => median(one.rates.map((rate, round) => rate / other.rates[round]))

/** The same by CPU time a request, which other work on the machine disturbs less. Above 1, `one` takes less. */
export const cpuRatio = (one, other) => median(one.costs.map((cost, round) => other.costs[round] / cost))
