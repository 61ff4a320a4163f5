/**
 * A module may await at its top level for as long as it likes, and from outside a slow one looks like one that
 * never ends. So time alone only gives a message. A wait is ended when it is sure to be in vain.
 */
import { setTimeout as sleep } from 'node:timers/promises'
import { lineAt } from '../../base/files.js'
import { readSource } from './source-files.js'

/** When a module that is still loading is reported: first as slow, then as a failure. */
export const SLOW_SECONDS = 5
export const STUCK_SECONDS = 20

export interface Waiting {
  /** Ends the wait. The modules that have begun go on, since nothing can stop them. */
  signal?: AbortSignal
  /** Told which of the modules are still loading, at each of the two times. */
  onDelay?: (urls: string[], seconds: number) => void
}

export class NeverLoads extends Error {
  constructor(readonly urls: string[]) {
    super('A top-level await, in this file or in one that it imports, can never end.')
  }
}

export const stillLoading = (seconds: number) =>
  `Not loaded after ${seconds} s. A top-level await, in this file or in one that it imports, is still waiting.`

/** Waits for `loading`, which is the import of the `urls`. */
export async function waitFor<Result>(
  loading: Promise<Result>,
  urls: readonly string[],
  importOne: (url: string) => Promise<unknown>,
  { signal, onDelay }: Waiting,
): Promise<Result> {
  let isOver = false
  let giveUp: (reason: unknown) => void = () => {}
  const givenUp = new Promise<never>((_resolve, reject) => (giveUp = reject))
  const onAbort = () => giveUp(signal?.reason)
  // With no timer and no socket left, nothing can end the wait, and the process would exit without a word.
  const onIdle = () => void unfinished(urls, importOne).then((stuck) => giveUp(new NeverLoads(stuck)))
  const report = async (seconds: number) => {
    const slow = await unfinished(urls, importOne)
    if (!isOver && slow.length > 0) onDelay?.(slow, seconds)
  }
  const timers = [SLOW_SECONDS, STUCK_SECONDS].map((seconds) =>
    setTimeout(() => void report(seconds), seconds * 1000).unref(),
  )
  signal?.addEventListener('abort', onAbort)
  idleListeners.add(onIdle)
  if (idleListeners.size === 1) process.on('beforeExit', tellIdle)
  try {
    return await Promise.race([loading, givenUp])
  } finally {
    isOver = true
    timers.forEach(clearTimeout)
    signal?.removeEventListener('abort', onAbort)
    idleListeners.delete(onIdle)
    if (idleListeners.size === 0) process.off('beforeExit', tellIdle)
  }
}

/** One listener serves all waits, as Node.js warns of more than ten. */
const idleListeners = new Set<() => void>()
const tellIdle = () => idleListeners.forEach((listener) => listener())

/** A module that has loaded answers a second import at once, and does not run again. */
async function unfinished(
  urls: readonly string[],
  importOne: (url: string) => Promise<unknown>,
): Promise<string[]> {
  const pending = new Set(urls)
  for (const url of urls) {
    const settle = () => pending.delete(url)
    importOne(url).then(settle, settle)
  }
  for (let before = Infinity; pending.size < before; await sleep(200)) before = pending.size
  return [...pending]
}

/** The line of a file's first `await` that seems to stand outside any function. It only adds to a message. */
export function lineOfTopLevelAwait(path: string): number | undefined {
  const source = readSource(path)
  const at = source.search(/^(?![\s/*])(?:(?!=>|\bfunction\b|\basync\b).)*\bawait\b/m)
  return at < 0 ? undefined : lineAt(source, at)
}
