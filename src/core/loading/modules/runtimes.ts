/** Bun and Deno compile TypeScript by themselves, so tsx has no part there. This is what they still lack. */
import { randomUUID } from 'node:crypto'
import { statSync } from 'node:fs'
import Module, { type LoadFnOutput } from 'node:module'
import { fileURLToPath } from 'node:url'
import { MessageChannel, type MessagePort } from 'node:worker_threads'
import { messageOf } from '../../base/front-error.js'
import { Hooks } from './hooks.js'
import { registerHooks } from './register.js'
import { readSource } from './source-files.js'

export const isBun = 'bun' in process.versions
export const isDeno = 'deno' in process.versions

/** False for a Deno that is too old to have module hooks. */
export const canReloadModules = !isDeno || registerHooks !== undefined

const SOURCES_OF = new Map([
  ['.js', ['.ts', '.tsx']],
  ['.jsx', ['.tsx']],
  ['.mjs', ['.mts']],
  ['.cjs', ['.cts']],
])
const ENDINGS = ['.ts', '.tsx', '.js', '.jsx']

const isMissing = (url: string) =>
  url.startsWith('file:') && !statSync(fileURLToPath(url), { throwIfNoEntry: false })?.isFile()

/** Deno takes a path letter for letter, where TypeScript takes `./a.js`, `./a` and `./a/` for `./a.ts` too. */
function otherSpellingsOf(specifier: string): string[] {
  const [, stem = '', ending = '', query = ''] = /^([^?]*?)(\.[cm]?jsx?)?(\?.*)?$/.exec(specifier) ?? []
  const whole = (stem + ending).replace(/\/$/, '')
  return [
    ...(SOURCES_OF.get(ending) ?? []).map((other) => stem + other),
    ...ENDINGS.map((other) => whole + other),
    ...ENDINGS.map((other) => `${whole}/index${other}`),
  ].map((path) => path + query)
}

function jsonAsModule(url: string, attributes: { type?: string } = {}): LoadFnOutput | undefined {
  if (!/^file:[^?]*\.json(\?|$)/.test(url) || attributes.type) return undefined
  const source = `export default JSON.parse(${JSON.stringify(readSource(fileURLToPath(url)))})`
  return { format: 'module', source, shortCircuit: true }
}

type HookSet = Parameters<NonNullable<typeof registerHooks>>[0]

/**
 * Lets Deno find what an import means under tsx, so that an application needs no flag and no change. Returns the port
 * that leads to the hooks.
 */
export function registerDenoHooks(): MessagePort {
  const { port1: ours, port2: theirs } = new MessageChannel()
  const hooks = new Hooks(theirs)
  /** Deno's own message for a missing file does not name the importer. This one is worded as that of Node.js. */
  const notFound = new Map<string, string>()
  const find: NonNullable<HookSet['resolve']> = (specifier, context, next) => {
    const found = next(specifier, context)
    notFound.delete(found.url)
    if (!isMissing(found.url)) return found
    for (const spelling of otherSpellingsOf(specifier)) {
      const other = next(spelling, context)
      if (!isMissing(other.url)) return other
    }
    notFound.set(found.url, `Cannot find module '${specifier}' imported from ${context.parentURL}`)
    return found
  }
  registerForImports({
    resolve: (specifier, context, next) =>
      hooks.known(specifier, context) ??
      hooks.found(specifier, { ...context }, find(specifier, hooks.contextFor(specifier, context), next)),
    load(url, context, next) {
      if (notFound.has(url)) throw new Error(notFound.get(url))
      return hooks.loaded(url, jsonAsModule(url, context.importAttributes) ?? next(url, context))
    },
  })
  return ours
}

/** While Deno has any `load` hook, it cannot require JSON, an addon or an ES module. So ours step aside for `require`. */
function registerForImports(hooks: HookSet): void {
  const register = () => registerHooks?.(hooks) as { deregister(): void } | undefined
  const loader = Module as unknown as { _load: (...args: unknown[]) => unknown }
  const load = loader._load
  let registered = register()
  loader._load = function (this: unknown, ...args) {
    // Only with the hooks does a .cts file get to have `export`, as under tsx.
    if (!registered || String(args[0]).endsWith('.cts')) return load.apply(this, args)
    registered.deregister()
    registered = undefined
    try {
      return load.apply(this, args)
    } finally {
      registered = register()
    }
  }
}

/** Of a file that does not parse, Deno tells only that it is "unprepared", unless it is asked for by itself. */
export async function causeOnDeno(error: unknown): Promise<unknown> {
  const [, url] = /^Loading unprepared module: (file:[^?,]+)/.exec(messageOf(error)) ?? []
  if (!url) return error
  return import(`${url}?attempt=${randomUUID()}`).then(
    () => error,
    (cause: unknown) => cause,
  )
}
