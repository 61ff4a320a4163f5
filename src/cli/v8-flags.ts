/** Tunes V8, only in a process that is ours: a host's flags are its own affair. */
import { PerformanceObserver } from 'node:perf_hooks'
import { setFlagsFromString } from 'node:v8'
import type { Worker } from 'node:worker_threads'

export const nodeFlags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ')

/** V8 complains of a flag that it does not know. It is 11 in Node.js 20, and 13 in Node.js 24. */
const v8 = process.versions.bun || process.versions.deno ? NaN : parseInt(process.versions.v8)
const setsBudget = v8 === 11 && !/interrupt[-_]budget/.test(nodeFlags)
const setsGrowth = v8 <= 13 && !/semi[-_]space/.test(nodeFlags)

/** How much bytecode a function runs before V8 thinks of optimizing it. */
const BUDGET = { usual: 67_584, atStart: 1_000_000 }
const WINDOW_MS = 500
const COSTLY_SHARE = 0.07

/** The flag holds for all threads, and only the main one's collections are seen. */
let hasWorkers = false

function allowGrowth(mayGrow: boolean): void {
  setFlagsFromString(`--semi-space-growth-factor=${mayGrow || hasWorkers ? 2 : 1}`)
}

function noteWorker(worker: Worker): void {
  // The thread of module hooks is of a subclass, and does little after the start.
  if (worker.constructor.name === 'InternalWorker') return
  hasWorkers = true
  allowGrowth(true)
}

export function tuneForStart(): void {
  // After loading a large registry, V8 may decide to put some of each request's objects straight into the old
  // generation. It stays with that, and throughput halves. So it is told not to guess.
  setFlagsFromString('--no-allocation-site-pretenuring')
  // Optimizing the loader and the parsers would take a quarter of the start's CPU time, and come too late to help.
  if (setsBudget) setFlagsFromString(`--interrupt-budget=${BUDGET.atStart}`)
  if (setsGrowth) {
    allowGrowth(false)
    process.on('worker', noteWorker)
  }
}

export function tuneForRequests(): void {
  if (setsBudget) setFlagsFromString(`--interrupt-budget=${BUDGET.usual}`)
  if (setsGrowth) growOnlyWhereItPays()
}

/**
 * Under any steady load, V8 doubles its young generation up to 32 MB or more, however cheap it is to collect. Here it
 * may grow only while collecting takes a noticeable share of the time.
 */
function growOnlyWhereItPays(): void {
  let since = performance.now()
  let collecting = 0
  new PerformanceObserver((list) => {
    for (const { duration } of list.getEntries()) collecting += duration
    const elapsed = performance.now() - since
    if (elapsed < WINDOW_MS) return
    allowGrowth(collecting / elapsed > COSTLY_SHARE)
    since += elapsed
    collecting = 0
  }).observe({ type: 'gc' })
}
