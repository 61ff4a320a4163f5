/**
 * Decides where each import of the application leads. Its own files are bundled. Installed packages stay outside,
 * since one may hold native code or read its own files, and tracing tools patch them as they load.
 */
import { isBuiltin } from 'node:module'
import { fileURLToPath } from 'node:url'
import type { OnResolveArgs, OnResolveResult, Plugin, PluginBuild } from 'esbuild'
import { isCommonJs, isInPackages, TYPESCRIPT } from '../../core/loading/modules/source-files.js'
import { ASKED_BY_US, lookUp, nameIn, type Packages } from './packages.js'

/** What a first pass has found out. Without it, the bundle is only good for finding that out. */
export interface Plan {
  /** One process must have one zod, for its config and its labels. So ours is not bundled if a package loads it too. */
  sharesZod: boolean
  /** Files that esbuild runs on demand. An `await` in one would break a `require` of it, or hang a circle of them. */
  lazyFiles: ReadonlySet<string>
}

const quote = JSON.stringify

/** The name must not end as the target does, or esbuild would take the stand-in of an `.mjs` file for an ES module. */
const nameOf = (kind: string, target: string) => `${kind}(${target})`

/**
 * The modules that stand for an import, by their kind. A bundle's static imports run before all its code. The first
 * two load a package where the source imports it, so that it sees what ran before, such as the reading of `.env`.
 */
const STAND_INS: Record<string, (target: string) => string> = {
  required: (target) => `module.exports = require(${quote(target)})`,
  awaited: (target) => `import ${quote(nameOf('loading', target))}
    export * from ${quote(nameOf('loaded', target))}
    export default __packages.get(${quote(target)}).default`,
  loading: (target) => `__packages.set(${quote(target)}, await import(${quote(target)}))`,
  loaded: (target) => `module.exports = __packages.get(${quote(target)})`,
  // `require` cannot load an ES module in every version of Node.js.
  hoisted: (target) => `export * from ${quote(target)}`,
}

/** What the stand-ins need at the top of the bundle. */
export const IMPORTS_BANNER = 'const __packages = new Map();'

const standIn = (kind: string, target: string) => ({ path: nameOf(kind, target), namespace: 'package' })
const split = (name: string) => /^(\w+)\((.*)\)$/.exec(name)?.slice(1) ?? []

export class Imports {
  /** The files of the library and of zod that the application imports, and their names in the build. */
  readonly libraryEntries = new Map<string, string>()

  constructor(
    private readonly packages: Packages,
    private readonly plan?: Plan,
  ) {}

  readonly plugin: Plugin = {
    name: 'imports',
    setup: (build) => {
      build.onLoad({ filter: /./, namespace: 'package' }, ({ path }) => {
        const [kind = '', target = ''] = split(path)
        return { contents: STAND_INS[kind]?.(target) }
      })
      build.onResolve({ filter: /./, namespace: 'package' }, ({ path }) =>
        /^load(ing|ed)\(/.test(path) ? { path, namespace: 'package' } : { path, external: true },
      )
      build.onResolve({ filter: /^[^./]|\.node$|node_modules/ }, (args) =>
        args.pluginData === ASKED_BY_US || isBuiltin(args.path) ? undefined : this.#resolve(build, args),
      )
    },
  }

  /** Undefined leaves it to esbuild, which bundles the file or reports that it is missing. */
  async #resolve(build: PluginBuild, args: OnResolveArgs): Promise<OnResolveResult | undefined> {
    const { packages, plan } = this
    const name = nameIn(args.path)
    // Commands extend the FrontCommand of the library that builds them, whatever other copy is installed.
    if (name === 'front-command') return this.#inLibrary(args, fileURLToPath(import.meta.resolve(args.path)))
    const isOurs = name === 'zod' && !plan?.sharesZod
    const { path, external } = await lookUp(build, args, isOurs ? 'import-statement' : args.kind)
    if (external) return undefined
    if (!path) return args.kind === 'import-statement' ? undefined : absent(args)
    if (isOurs) return this.#inLibrary(args, path)

    const isNative = path.endsWith('.node')
    const needsBundling = !isInPackages(path) || TYPESCRIPT.test(path) || path.endsWith('.json')
    // Left outside, a package that uses the library would load a second one.
    if (!isNative && (needsBundling || (await packages.uses(path, 'front-command')))) return undefined

    const target = await packages.leaveOutside(args.path, path)
    if (args.kind !== 'import-statement' || !plan) return { path: target, external: true }
    if (isCommonJs(path) && (await lookUp(build, args, 'require-call')).path === path) {
      return standIn('required', target)
    }
    return plan.lazyFiles.has(args.importer) ? { path: target, external: true } : standIn('awaited', target)
  }

  #inLibrary({ path: specifier, kind }: OnResolveArgs, path: string): OnResolveResult {
    const entries = this.libraryEntries
    const name = specifier.replace(/\W/g, '-')
    // A monorepo may have two versions of zod.
    const isTaken = [...entries.values()].includes(name)
    if (!entries.has(path)) entries.set(path, isTaken ? `${name}-${entries.size}` : name)
    const target = `./${entries.get(path)}.js`
    return kind === 'require-call' ? standIn('hoisted', target) : { path: target, external: true }
  }
}

/** A package that is loaded on demand may be optional, so it fails only when that line runs, as under `serve`. */
function absent({ path }: OnResolveArgs): OnResolveResult {
  return { path, external: true, warnings: [{ text: `"${path}" is not installed.` }] }
}
