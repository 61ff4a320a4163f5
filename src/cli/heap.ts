/** V8's flags, only for a process that is ours: a host's are its own affair. */
import { PerformanceObserver } from 'node:perf_hooks'
import { setFlagsFromString } from 'node:v8'

const WINDOW_MS = 500
const COSTLY_SHARE = 0.05

/** True for the versions of V8 that are known to have the flag, up to that of Node.js 24, unless the user has set a size. */
const managesGrowth =
  !process.versions.bun &&
  /^1[123]\..*-node\b/.test(process.versions.v8) &&
  !/semi[-_]space/.test([...process.execArgv, process.env.NODE_OPTIONS].join(' '))

const allowGrowth = (mayGrow: boolean) => setFlagsFromString(`--semi-space-growth-factor=${mayGrow ? 2 : 1}`)

export function tuneHeap(): void {
  // After loading a large registry, V8 may decide to put some of each request's objects straight into the old
  // generation. It stays with that, and throughput halves. So it is told not to guess.
  setFlagsFromString('--no-allocation-site-pretenuring')
  if (managesGrowth) allowGrowth(false)
}

/**
 * Under any steady load, V8 doubles its young generation up to 32 MB or more, however cheap it is to collect. Here it
 * may grow only while collecting takes a noticeable share of the time. Call it once the server listens: the start
 * would mislead, since most of what it makes survives.
 */
export function growHeapAsNeeded(): void {
  if (!managesGrowth) return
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
