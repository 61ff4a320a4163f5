import { cpuRatio, ratio } from './wrk.js'

export function table(title, head, rows) {
  console.log(`\n${title}\n`)
  const all = [head, ...rows].map((row) => row.map(String))
  const widths = head.map((_, column) => Math.max(...all.map((row) => row[column].length)))
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`
  console.log([all[0], widths.map((width) => '-'.repeat(width)), ...all.slice(1)].map(line).join('\n'))
}

/** The ratios are to the first result. */
export function rates(title, resultsByName) {
  const results = Object.values(resultsByName)
  const rows = results.map((result) => [
    result.name,
    Math.round(result.rate).toLocaleString('en'),
    ratio(result, results[0]).toFixed(2),
    `${Math.round(result.spread * 100)}%`,
    result.p99.toFixed(1),
    result.cpuMicros.toFixed(1),
    cpuRatio(result, results[0]).toFixed(2),
    Math.round(result.rss),
  ])
  table(title, ['Contender', 'Requests/s', 'Ratio', 'Spread', 'p99 ms', 'CPU µs', 'By CPU', 'RSS MB'], rows)
  return resultsByName
}

/** A miss shows in the exit code, and the run goes on. */
export function target(name, value, { atLeast = -Infinity, atMost = Infinity }) {
  const isMet = value >= atLeast && value <= atMost
  if (!isMet) process.exitCode = 1
  const bound = atMost === Infinity ? `at least ${atLeast}` : `at most ${atMost}`
  console.log(`${isMet ? 'met   ' : 'MISSED'} ${name}: ${Number(value.toFixed(2))} (${bound})`)
}
