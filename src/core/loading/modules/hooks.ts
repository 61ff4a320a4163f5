/**
 * Our additions to Node's loader. Node.js 20 runs module hooks in a thread of their own, so they share no
 * variable with the rest of the library, and all that they know comes through a port.
 */
import type { InitializeHook, LoadFnOutput, LoadHook, ResolveFnOutput, ResolveHook } from 'node:module'
import { relative } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads'
import { isInside } from '../../base/files.js'
import { isAbsentPackage, movedAway } from './absent-packages.js'
import { facadeOf, interopOf, withCommonJsNames } from './commonjs.js'
import {
  hasOpenFormat,
  isCommonJs,
  isInPackages,
  isUndeclaredModule,
  readSource,
  TYPESCRIPT,
} from './source-files.js'

export const LIBRARY = new URL('../../../index.js', import.meta.url).href

/** What the hooks are told. Each message adds to what they know. */
export interface News {
  /** Folders whose files are an application's own. */
  folders?: string[]
  isReloading?: boolean
  versions?: [path: string, version: number][]
  /** Files that the host has loaded with `require`. */
  required?: [path: string, exportNames: string[]][]
}

/** What the hooks report, the first time that a module imports a file. Without a path, the module has loaded. */
export interface SeenImport {
  importer: string
  path?: string
}

interface ResolveContext {
  parentURL?: string
  conditions: string[]
  importAttributes?: object
}

/** Node.js keeps one module for each URL, so another URL is how a file runs again. */
export function urlOf(path: string, version = 0, query = ''): string {
  const url = pathToFileURL(path)
  url.search = query
  if (version > 0) url.searchParams.set('version', String(version))
  return url.href
}

/** tsx may write a query into the path of a CommonJS file. */
const pathOf = (url: string) => fileURLToPath(url.replace(/(?<=\.[cm]?[jt]sx?)%3F.*/, ''))

/** All that a package's name depends on: the importer's folder, language and query, and how it asks. */
function packageKey(
  specifier: string,
  { parentURL = '', conditions, importAttributes }: ResolveContext,
): string {
  const importer = parentURL.replace(/\/[^/?.]*(?=\.[^/?]*(\?|$))/, '/')
  return JSON.stringify([specifier, importer, conditions, importAttributes])
}

export class Hooks {
  readonly #port: MessagePort
  readonly #folders = new Set<string>()
  readonly #versions = new Map<string, number>()
  readonly #required = new Map<string, string[]>()
  /** An importer keeps what it got first, so old code that imports lazily stays with old code. */
  readonly #answers = new Map<string, ResolveFnOutput>()
  /** A cache of resolved package names by folder, emptied at each message. Most commands import the same few packages. */
  readonly #packages = new Map<string, ResolveFnOutput>()
  /** These may be aliases of another tool, which would need the true importer. */
  readonly #specifiersAtStart = new Set<string>()
  #isReloading = false

  constructor(port: MessagePort) {
    this.#port = port
  }

  /** The answer, if there is no need to look for the file. */
  known(specifier: string, context: ResolveContext): ResolveFnOutput | undefined {
    const { parentURL, conditions } = context
    if (conditions.includes('require')) return undefined
    this.#readNews()
    // Commands extend the FrontCommand of the running controller, whatever other copy is installed.
    if (specifier === 'front-command' && parentURL?.startsWith('file:') && this.#isOwn(pathOf(parentURL))) {
      const url = this.#facade(pathOf(LIBRARY)) ?? LIBRARY
      return { url, format: 'module', shortCircuit: true }
    }
    const asNeighbour = this.#packages.get(packageKey(specifier, context))
    return (
      this.#answers.get(`${parentURL} ${specifier}`) ??
      (asNeighbour && this.found(specifier, context, asNeighbour))
    )
  }

  /** The context in which Node.js should look for the file. */
  contextFor<Context extends ResolveContext>(specifier: string, context: Context): Context {
    const { parentURL } = context
    if (!this.#isReloading) this.#specifiersAtStart.add(specifier)
    if (this.#specifiersAtStart.has(specifier) || !parentURL?.startsWith('file:')) return context
    const importer = pathOf(parentURL)
    const isAbsent = this.#isOwn(importer) && isAbsentPackage(specifier, importer)
    return isAbsent ? { ...context, parentURL: movedAway(parentURL) } : context
  }

  /** Corrects what Node.js or tsx found, if it is a source file of the project. */
  found(specifier: string, context: ResolveContext, found: ResolveFnOutput): ResolveFnOutput {
    const { parentURL, conditions } = context
    if (conditions.includes('require') || !parentURL || !found.url.startsWith('file:')) return found
    const path = pathOf(found.url)
    // tsx reads each importer of CommonJS, and marks the URL by what it finds. So do other hooks.
    if (found.format === 'module' && !found.url.includes('?') && /^[@\w][^:]*$/.test(specifier)) {
      this.#packages.set(packageKey(specifier, context), { ...found, shortCircuit: true })
    }
    // A data: URL is the list of files that importAll() asks for, or one of our bridges. Each asks once.
    const importer = parentURL.startsWith('file:') ? parentURL : ''
    if (isInPackages(path) && !this.#isOwn(path) && !path.endsWith('.ts')) {
      return this.#bridged(found, specifier, importer)
    }

    const module = { ...found, ...this.#moduleFor(path, found.url, specifier), shortCircuit: true }
    const answer = this.#bridged(module, specifier, importer)
    if (importer) this.#answers.set(`${importer} ${specifier}`, answer)
    this.#port.postMessage({ importer, path } satisfies SeenImport)
    return answer
  }

  loaded(url: string, loaded: LoadFnOutput): LoadFnOutput {
    if (loaded.format !== 'module' || !loaded.source || !url.startsWith('file:')) return loaded
    const path = pathOf(url)
    if (!isInPackages(path)) this.#port.postMessage({ importer: url } satisfies SeenImport)
    if (!hasOpenFormat(path) || (isInPackages(path) && !TYPESCRIPT.test(path))) return loaded
    return { ...loaded, source: withCommonJsNames(loaded.source, path) }
  }

  /** A renewed file keeps only the query that its importer wrote. OpenTelemetry's would no longer fit it. */
  #moduleFor(path: string, url: string, specifier: string): ResolveFnOutput {
    const version = this.#versions.get(path) ?? 0
    const ownUrl = urlOf(path, version, /\?.*/.exec(specifier)?.[0])
    if (!isUndeclaredModule(path)) return { url: version === 0 ? url : ownUrl }
    const facade = version === 0 ? this.#facade(path) : undefined
    return { url: facade ?? ownUrl, format: 'module' }
  }

  /** Stands between a CommonJS file and TypeScript that was written to be compiled to CommonJS. */
  #bridged(found: ResolveFnOutput, specifier: string, importer: string): ResolveFnOutput {
    if (!importer || !found.url.startsWith('file:')) return found
    const from = pathOf(importer)
    if (!TYPESCRIPT.test(from) || !hasOpenFormat(from) || !isCommonJs(pathOf(found.url))) return found
    const url = interopOf(found.url, specifier, readSource(from))
    return url ? { url, format: 'module', shortCircuit: true } : found
  }

  #facade(path: string): string | undefined {
    const names = this.#required.get(path)
    return names && facadeOf(path, names)
  }

  #isOwn(path: string): boolean {
    for (const folder of this.#folders) {
      if (path.startsWith(folder) && isInside(folder, path) && !isInPackages(relative(folder, path))) {
        return true
      }
    }
    return false
  }

  /** Read on demand, since an event could come after the import that it concerns. */
  #readNews(): void {
    for (const { folders = [], versions = [], required = [], isReloading = false } of messagesOn<News>(
      this.#port,
    )) {
      this.#packages.clear()
      this.#isReloading ||= isReloading
      for (const folder of folders) this.#folders.add(folder)
      for (const [path, version] of versions) this.#versions.set(path, version)
      for (const [path, names] of required) this.#required.set(path, names)
    }
  }
}

export function* messagesOn<Message>(port: MessagePort): Generator<Message> {
  for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) {
    yield next.message as Message
  }
}

// What module.register() calls in the hooks' thread.

let hooks: Hooks

export const initialize: InitializeHook<MessagePort> = (port) => {
  hooks = new Hooks(port)
}

export const resolve: ResolveHook = async (specifier, context, next) =>
  hooks.known(specifier, context) ??
  hooks.found(specifier, { ...context }, await next(specifier, hooks.contextFor(specifier, context)))

export const load: LoadHook = async (url, context, next) =>
  hooks.loaded(url, await next(url, { ...context, ...readAhead(url, context.format) }))

/** Node.js takes a source that it is given. Its own reading makes four trips to the thread pool for each file. */
function readAhead(url: string, format?: string | null): { source?: string } {
  // A hook that has marked the URL with a query may ask for other files in the same context.
  if (format !== 'module' || !/^file:[^?]*\.m?ts$/.test(url)) return {}
  const source = readSource(pathOf(url))
  return source ? { source } : {}
}
