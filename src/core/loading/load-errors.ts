/** The messages for commands that do not load. */
import { shown } from '../base/files.js'
import { FrontError, messageOf } from '../base/front-error.js'
import { type Failure, failureOf } from './modules/failure.js'
import { importAll } from './modules/loader.js'
import { versions } from './modules/versions.js'
import { lineOfTopLevelAwait, type Waiting } from './modules/waiting.js'

/** Asks for each command by itself, to learn which of them fail. No module runs a second time for that. */
export async function failedLoad(
  cause: unknown,
  paths: readonly string[],
  root: string,
  signal: Waiting['signal'],
): Promise<FrontError> {
  const causes = new Map<string, { error: unknown; entry: string }>()
  // One failure is known already, so a command that keeps us waiting is not worth the wait.
  const patience = new AbortController()
  const waiting = {
    signal: signal ? AbortSignal.any([signal, patience.signal]) : patience.signal,
    onDelay: () => patience.abort(),
  }
  for (const entry of paths) {
    try {
      await importAll([versions.urlOf(entry)], waiting)
    } catch (error) {
      if (waiting.signal.aborted) break
      if (!causes.has(messageOf(error))) causes.set(messageOf(error), { error, entry })
    }
  }
  const failures = [...causes.values()].map(({ error, entry }) => failureOf(error, entry))
  return errorOf(failures.length > 0 ? failures : [failureOf(cause, paths[0] ?? root)], root, cause)
}

/** Names the files that await, if they can be told, and otherwise the commands that are waiting for them. */
export function unfinishedLoad(paths: readonly string[], problem: string, root: string): FrontError {
  const awaiting = [...versions.withImports(paths)]
    .map((path) => ({ path, line: lineOfTopLevelAwait(path), problem }))
    .filter(({ line }) => line !== undefined)
  return errorOf(awaiting.length > 0 ? awaiting : paths.map((path) => ({ path, problem })), root)
}

function errorOf(failures: Failure[], root: string, cause?: unknown): FrontError {
  const lines = failures.map(({ path, line, problem }) => {
    const file = shown(root, path)
    return `${line ? `${file}:${line}` : file}: ${problem}`
  })
  const [first] = failures
  return new FrontError('FC_COMMAND_LOAD', [...new Set(lines)].join('\n'), {
    cause,
    file: first && shown(root, first.path),
    line: first?.line,
  })
}
