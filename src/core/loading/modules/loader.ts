/** Imports an application's files through Node's own loader, with no more help than they need. */
import Module, { createRequire } from 'node:module'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { isModuleNamespaceObject } from 'node:util/types'
import type { MessagePort } from 'node:worker_threads'
import * as library from '../../../index.js'
import { canRequireModules, lendRedisToRequire, moduleOf } from './commonjs.js'
import { LIBRARY, messagesOn, type News, type SeenImport } from './hooks.js'
import { needsTsx, reachedFrom } from './needs.js'
import { hostRunsTsx, registerOwnHooks, registerTsx } from './register.js'
import { canReloadModules, causeOnDeno, isBun, isDeno, registerDenoHooks } from './runtimes.js'
import { hasOpenFormat, isCommonJs, isInPackages, isUndeclaredModule } from './source-files.js'
import { waitFor, type Waiting } from './waiting.js'

export type Exports = Record<string, unknown>

const LIBRARY_PATH = fileURLToPath(LIBRARY)
export const requireCache = createRequire(import.meta.url).cache

/** A process has one loader, so all its controllers share the hooks. */
let port: MessagePort | undefined

/** vitest runs modules by itself. Only those that it runs see its mocks and share the test's classes. */
const isInVitest = '__vitest_worker__' in globalThis

interface Task {
  /** The files that are about to be imported. */
  paths: readonly string[]
  /** The application's folders, innermost first. */
  folders: [string, ...string[]]
  /** Only the hooks see what imports what, and only they can have a file run again. */
  willReload?: boolean
  isReloading?: boolean
}

export async function prepareLoader({
  paths,
  folders,
  willReload = false,
  isReloading = false,
}: Task): Promise<void> {
  if (isInVitest || isBun || !canReloadModules) return
  if (isDeno) {
    port ??= registerDenoHooks()
    return tellHooks({ folders })
  }
  const files = reachedFrom(paths)
  const usesTsx = hostRunsTsx || needsTsx(files)
  if (usesTsx) await registerTsx(folders[0])

  const installed = installedLibrary(folders[0])
  if (installed && !canRequireModules && paths.some(isCommonJs)) {
    lendLibraryToRequire(installed)
    await lendRedisToRequire(folders[0])
  }
  const isPlain = !usesTsx && installed === LIBRARY_PATH && ![...files.keys()].some(isUndeclaredModule)
  if (isPlain && !willReload && !isReloading && !port) return
  if (installed) lendLibraryToRequire(installed)
  port ??= registerOwnHooks()
  tellHooks({ folders, isReloading, required: requiredByHost() })
}

/**
 * The list of files is a data: URL, which Node.js copies for each import in it. One list of 2,000 files would cost
 * 600 MB.
 */
const FILES_PER_LIST = 25

/** Runs the modules in the order given, while Node.js fetches many of them at once. */
export async function importAll(urls: readonly string[], waiting: Waiting = {}): Promise<Exports[]> {
  const modules: Exports[] = []
  const size = isInVitest || isBun ? 1 : FILES_PER_LIST
  for (let at = 0; at < urls.length; at += size) {
    waiting.signal?.throwIfAborted()
    const some = urls.slice(at, at + size)
    modules.push(...(await waitFor(importList(some), some, (url) => importList([url]), waiting)))
  }
  return modules
}

async function importList(urls: readonly string[]): Promise<Exports[]> {
  if (isInVitest) return importThroughVitest(urls)
  if (isBun) return importOnBun(urls)
  const list = moduleOf([
    ...urls.map((url, n) => `import * as m${n} from ${JSON.stringify(url)}`),
    `export default [${urls.map((_, n) => `m${n}`).join()}]`,
  ])
  try {
    return ((await import(list)) as { default: Exports[] }).default
  } catch (error) {
    if (isDeno) throw await causeOnDeno(error)
    await outliveEcho(error)
    throw error
  }
}

/** Node.js 20 reports what a CommonJS file throws a second time, as a rejection that would end the process. */
async function outliveEcho(error: unknown): Promise<void> {
  if (process.listenerCount('unhandledRejection') > 0) return
  const ignoreEcho = (reason: unknown) => {
    if (reason !== error) throw reason
  }
  process.on('unhandledRejection', ignoreEcho)
  await setImmediate()
  process.off('unhandledRejection', ignoreEcho)
}

/**
 * Drops files from the cache of `require`. Those of CommonJS run again at once: were an import to come first,
 * Node.js would hand an empty object to a file that has required them before.
 */
export function requireAfresh(paths: readonly string[]): void {
  const required = paths.filter((path) => requireCache[path])
  // Bun keeps its ES modules there too, and does not show those that failed.
  for (const path of paths) delete requireCache[path]
  for (const path of required.filter(isCommonJs)) {
    try {
      createRequire(path)(path)
    } catch {
      // The import tells what is wrong, if something still imports the file.
    }
  }
}

/** Bun has no hooks to put a version into an import. Its files run again under their own names, once dropped. */
function importOnBun(urls: readonly string[]): Promise<Exports[]> {
  return Promise.all(urls.map((url) => import(fileURLToPath(url)) as Promise<Exports>))
}

async function importThroughVitest(urls: readonly string[]): Promise<Exports[]> {
  const runner = 'vitest'
  const { vi } = (await import(runner)) as { vi: { importActual(path: string): Promise<Exports> } }
  const modules = []
  for (const url of urls) modules.push(await vi.importActual(fileURLToPath(url) + new URL(url).search))
  return modules
}

/** `tsc` writes the default export of a CommonJS file as a field. */
export function defaultExportOf(module: Exports | undefined): unknown {
  const exported = module?.default as Exports | undefined
  return exported?.__esModule ? exported.default : exported
}

export function tellHooks(news: News): void {
  port?.postMessage(news)
}

/** Those since the last call, or undefined while there are no hooks to see any. */
export function takeSeenImports(): SeenImport[] | undefined {
  return port && [...messagesOn<SeenImport>(port)]
}

function installedLibrary(folder: string): string | undefined {
  try {
    return createRequire(join(folder, 'index.js')).resolve('front-command')
  } catch {
    return undefined
  }
}

/** `require` does not ask the hooks, and under tsx it would compile a second library. */
function lendLibraryToRequire(installed: string): void {
  requireCache[installed] ??= Object.assign(new Module(installed), { exports: library, loaded: true })
}

function requiredByHost(): News['required'] {
  const couldRunTwice = (path: string) =>
    path === LIBRARY_PATH || (!isInPackages(path) && hasOpenFormat(path))
  return Object.entries(requireCache).flatMap(([path, module]) => {
    const exports: unknown = module?.exports
    if (!couldRunTwice(path) || isModuleNamespaceObject(exports)) return []
    return [[path, Object.keys(exports ?? {})]]
  })
}
