/** Finds the file and the line at which an import failed. Each kind of failure tells them in its own way. */
import { spawnSync } from 'node:child_process'
import { basename } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isInside, lineAt } from '../../base/files.js'
import { messageOf } from '../../base/front-error.js'
import { movedBack } from './absent-packages.js'
import { reachedFrom } from './needs.js'
import { isBun, isDeno } from './runtimes.js'
import { isInPackages, JAVASCRIPT, readSource } from './source-files.js'

export interface Failure {
  path: string
  line?: number
  problem: string
}

const LIBRARY_FOLDER = fileURLToPath(new URL('../../..', import.meta.url))
const toPath = (place: string) => movedBack(place.startsWith('file:') ? fileURLToPath(place) : place)

/** `entry` is the file that was asked for. */
export function failureOf(error: unknown, entry: string): Failure {
  const problem = messageOf(error)
  const stack = (error instanceof Error && error.stack) || ''
  return (
    inCompiler(problem) ??
    inBun(error) ??
    inDeno(problem) ??
    inImport(problem, stack) ??
    inStack(problem, stack, entry) ??
    (error instanceof SyntaxError && !isBun && !isDeno ? inSyntax(problem, entry) : undefined) ?? {
      path: entry,
      problem,
    }
  )
}

function inCompiler(message: string): Failure | undefined {
  const [, path, line, problem = ''] = /^(.+):(\d+):\d+: ERROR: (.*)/m.exec(message) ?? []
  return path ? { path, line: Number(line), problem } : undefined
}

interface BunError {
  message?: string
  position?: { file: string; line: number } | null
  errors?: BunError[]
}

function inBun(error: unknown): Failure | undefined {
  if (!isBun) return undefined
  const { position, message = '' } =
    (error as BunError | null)?.errors?.[0] ?? (error as BunError | null) ?? {}
  return position ? { path: position.file, line: position.line, problem: message } : undefined
}

/** Deno writes the place at the end of the message. */
function inDeno(message: string): Failure | undefined {
  if (!isDeno) return undefined
  const [, problem = '', place, line] = /^(.*?)(?:\n[^]*)?\s+at (file:\S+):(\d+):\d+$/.exec(message) ?? []
  return place ? { path: toPath(place), line: Number(line), problem } : undefined
}

function notFound(missing: string, importer: string): Failure {
  const { path, line, specifier } = importOf(missing, toPath(importer))
  return { path, line, problem: `"${specifier}" cannot be found. Check the path, or install the package.` }
}

function inImport(message: string, stack: string): Failure | undefined {
  const [, missing, importer] = /^(?:Error: )?Cannot find \w+ '(.+?)' imported from (.+)/.exec(message) ?? []
  if (missing && importer) return notFound(missing, importer)
  const [, subpath, from] =
    /^Package subpath '\.(.+?)' is not defined .* imported from (.+)/.exec(message) ?? []
  if (subpath && from) return { ...importOf(subpath, toPath(from)), problem: message }
  // A missing export. The stack begins with the importer, and a line of the compiled code.
  const [, requested] = /The requested module '(.+?)'/.exec(message) ?? []
  const [, place] = /^(.+):\d+\n/.exec(stack) ?? []
  return requested && place ? { ...importOf(requested, toPath(place)), problem: message } : undefined
}

/** Node.js names a missing file by its whole path, and a missing package without what follows its name. */
function importOf(target: string, path: string): { path: string; line?: number; specifier: string } {
  const source = readSource(path)
  const written = [...source.matchAll(/(?<=\b(?:from|import)\s*\(?['"])[^'"\n]+/g)]
  const found =
    written.find(([specifier]) => specifier === target || specifier.startsWith(`${target}/`)) ??
    written.find(([specifier]) => basename(specifier) === basename(target))
  return { path, line: found && lineAt(source, found.index), specifier: found?.[0] ?? target }
}

/** The topmost frame that is the application's own. */
function inStack(problem: string, stack: string, entry: string): Failure | undefined {
  const heading = /^(.+):(\d+)\n/g
  const frame = /^\s+at (?:async )?(?:.*? \()?(.+?):(\d+):\d+\)?$/gm
  for (const [, place = '', line] of [...stack.matchAll(heading), ...stack.matchAll(frame)]) {
    if (!/^(file:|\/|\w:\\)/.test(place)) continue
    const path = toPath(place)
    const isOwn = path === entry || !(isInPackages(path) || isInside(LIBRARY_FOLDER, path))
    if (isOwn) return { path, line: Number(line), problem }
  }
  return undefined
}

/** Node.js tells the place of a syntax error in a module only as it dies of it, so another process does that. */
function inSyntax(problem: string, entry: string): Failure | undefined {
  for (const path of reachedFrom([entry]).keys()) {
    if (!JAVASCRIPT.test(path)) continue
    const { stderr } = spawnSync(process.execPath, ['--check', '--input-type=module'], {
      input: readSource(path),
      encoding: 'utf8',
      env: { ...process.env, NODE_OPTIONS: '' },
    })
    const [, line] = /^\[stdin\]:(\d+)/m.exec(stderr) ?? []
    if (line && stderr.includes(problem)) return { path, line: Number(line), problem }
  }
  return undefined
}
