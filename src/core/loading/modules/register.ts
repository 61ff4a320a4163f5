/** Adds tsx and our own hooks to Node's loader. Both last as long as the process. */
import Module, { type LoadFnOutput, type ResolveFnOutput } from 'node:module'
import { dirname, resolve } from 'node:path'
import { MessageChannel, type MessagePort } from 'node:worker_threads'
import { Hooks } from './hooks.js'
import { findUp } from './source-files.js'
import { sourceIn } from './source-hook.js'

type Hook<Context, Output> = (
  name: string,
  context: Context,
  next: (name: string, context: Context) => Output,
) => Output

/** The types of Node.js 20 do not know it. */
export const { registerHooks } = Module as unknown as {
  registerHooks?: (hooks: {
    resolve?: Hook<{ parentURL?: string; conditions: string[] }, ResolveFnOutput>
    load?: Hook<{ format?: string; importAttributes?: { type?: string } }, LoadFnOutput>
  }) => void
}

/** Hooks without a thread are sound from these versions on. tsx draws the same line, and the two must agree. */
export function hasSoundRegisterHooks(): boolean {
  const version = process.versions.node
  const major = parseInt(version)
  const first = { 22: '22.22.3', 24: '24.11.1', 25: '25.1.0' }[major]
  return first ? version.localeCompare(first, 'en', { numeric: true }) >= 0 : major > 25
}

/** Returns the port that leads to the hooks. */
export function registerOwnHooks(): MessagePort {
  const { port1: ours, port2: theirs } = new MessageChannel()
  if (hasSoundRegisterHooks()) {
    const hooks = new Hooks(theirs)
    registerHooks?.({
      resolve: (specifier, context, next) =>
        hooks.known(specifier, context) ??
        hooks.found(specifier, { ...context }, next(specifier, hooks.contextFor(specifier, context))),
      load: (url, context, next) => hooks.loaded(url, next(url, context)),
    })
  } else {
    Module.register('./hooks.js', import.meta.url, { data: theirs, transferList: [theirs] })
  }
  return ours
}

/** True under `tsx file.ts` and `node --import tsx`. */
export const hostRunsTsx = [...process.execArgv, process.env.NODE_OPTIONS ?? ''].some((flag) =>
  /(^|[\s=/\\])tsx(\/esm)?(\s|$)|[/\\]tsx[/\\]dist[/\\]/.test(flag),
)

const namedTsconfig = () => process.env.TSX_TSCONFIG_PATH && resolve(process.env.TSX_TSCONFIG_PATH)
const usualTsconfig = () => namedTsconfig() || findUp('tsconfig.json', process.cwd())

/** For each tsconfig, the tsx that reads it. */
const registered = new Map<string | undefined, Promise<void>>()
if (hostRunsTsx) registered.set(usualTsconfig(), Promise.resolve())

/** Makes TypeScript load by the tsconfig that is nearest to the folder. */
export async function registerTsx(folder: string): Promise<void> {
  const tsconfig = namedTsconfig() || (findUp('tsconfig.json', folder) ?? usualTsconfig())
  if (!registered.has(tsconfig)) registered.set(tsconfig, addTsx(tsconfig, registered.size === 0))
  await registered.get(tsconfig)
}

async function addTsx(tsconfig: string | undefined, isFirst: boolean): Promise<void> {
  const [forImport, forRequire] = await Promise.all([import('tsx/esm/api'), import('tsx/cjs/api')])
  if (tsconfig && !isFirst) registerSourceHook(dirname(tsconfig))
  if (tsconfig === usualTsconfig()) {
    forImport.register()
    forRequire.register()
    return
  }
  forImport.register({ tsconfig })
  // tsx's CommonJS hook has no `tsconfig` option.
  process.env.TSX_TSCONFIG_PATH = tsconfig
  try {
    forRequire.register()
  } finally {
    delete process.env.TSX_TSCONFIG_PATH
  }
}

function registerSourceHook(folder: string): void {
  if (hasSoundRegisterHooks()) {
    registerHooks?.({
      load: (url, context, next) => sourceIn(folder, url, context.format) ?? next(url, context),
    })
  } else {
    // The query gives each folder a module of its own.
    Module.register(`./source-hook.js?${encodeURIComponent(folder)}`, import.meta.url, { data: folder })
  }
}
