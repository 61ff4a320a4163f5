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

/** 32 connections from the second core. `refused` counts statuses from 400 up; `lua` shapes the requests. */
export async function wrk(url, seconds, lua = '') {
  const script = join(WORK, 'script.lua')
  writeFileSync(script, `${lua}\n${REPORT}`)
  const [file, ...args] = onCore(1, [
    'wrk',
    '-t1',
    '-c32',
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

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** Measures the contenders in turn, round after round, so that a slow minute hits them all. */
export async function compare(contenders) {
  const samples = contenders.map(() => [])
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, { server, path, lua }] of contenders.entries()) {
      await wrk(server.url + path, round === 0 ? 3 : 2, lua)
      const sample = await wrk(server.url + path, 3, lua)
      if (sample.refused + sample.broken > 0)
        throw new Error(`${contenders[index].name} failed requests to ${path}.`)
      samples[index].push({ ...sample, rss: (await server.ask()).rss })
    }
  }
  return contenders.map(({ name }, index) => {
    const of = (field) => samples[index].map((sample) => sample[field])
    const rate = median(of('rate'))
    return {
      name,
      rate,
      spread: (Math.max(...of('rate')) - Math.min(...of('rate'))) / rate,
      p99: median(of('p99')),
      rss: median(of('rss')),
    }
  })
}
