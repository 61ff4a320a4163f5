import { readFile } from 'node:fs/promises'
import { isBuiltin } from 'node:module'
import { dirname } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type OnResolveArgs, type OnResolveResult, type Plugin, type PluginBuild } from 'esbuild'
import * as library from '../../index.js'
import { isInside } from '../base/files.js'
import { importModule } from './import-module.js'

const LIBRARY = new URL('../../index.js', import.meta.url).href
const quote = JSON.stringify

/** Keeps a bundle to the files in `folder`. Other modules are imported for real and put in `outside`. */
export function bundlePlugin(folder: string, outside: Map<string, unknown>): Plugin {
  return {
    name: 'front-command',
    setup(build) {
      const resolved = new Map<string, Promise<OnResolveResult>>()
      build.onResolve({ filter: /./ }, (args) => {
        if (args.pluginData === 'plain' || args.importer === '<stdin>') return undefined
        if (args.namespace === 'outside') return { path: args.importer, namespace: 'bindings' }
        const key = `${args.kind} ${args.resolveDir} ${args.path}`
        if (!resolved.has(key)) resolved.set(key, resolveImport(build, folder, args))
        return resolved.get(key)
      })

      // Named exports pass through a CommonJS module, whose getters keep `export let` bindings live.
      build.onLoad({ filter: /./, namespace: 'bindings' }, ({ path }) => ({
        contents: `module.exports = __outside.get(${quote(path)})`,
      }))
      build.onLoad({ filter: /./, namespace: 'outside' }, async ({ path }) => {
        const module = path === LIBRARY ? library : await importModule(path)
        outside.set(path, module)
        const names = Object.keys(module).filter((name) => name !== 'default')
        const named = `export { ${names.map((name) => `${quote(name)} as ${quote(name)}`).join()} } from 'bindings'`
        const fallback = 'default' in module ? `export default __outside.get(${quote(path)}).default` : ''
        return { contents: `${named}\n${fallback}` }
      })

      build.onLoad({ filter: /\.m?[jt]s$/, namespace: 'file' }, async ({ path }) => {
        const source = await readFile(path, 'utf8')
        return source.includes('import.meta')
          ? { contents: await withImportMeta(build, path, source), loader: 'js' }
          : undefined
      })
    },
  }
}

async function resolveImport(
  build: PluginBuild,
  folder: string,
  args: OnResolveArgs,
): Promise<OnResolveResult> {
  const shared = (url: string) =>
    args.kind === 'dynamic-import' && !/ts$/.test(url)
      ? { path: url, external: true }
      : { path: url, namespace: 'outside' }
  // Commands extend the FrontCommand of the running controller, whatever other copy is installed.
  if (args.path === 'front-command') return shared(LIBRARY)
  if (isBuiltin(args.path)) return shared(args.path)

  const { path, errors } = await build.resolve(args.path, {
    kind: args.kind,
    resolveDir: args.resolveDir,
    pluginData: 'plain',
  })
  if (errors.length > 0) {
    return { errors: [{ text: `"${args.path}" cannot be found. Check the path, or install the package.` }] }
  }
  const isOwn = isInside(folder, path) && !path.slice(folder.length).includes('node_modules')
  return isOwn || path.endsWith('.json') ? { path } : shared(pathToFileURL(path).href)
}

/** A function has no `import.meta`, so each file that asks gets its own as a constant. */
async function withImportMeta({ esbuild }: PluginBuild, path: string, source: string): Promise<string> {
  const { code } = await esbuild.transform(source, {
    loader: path.endsWith('ts') ? 'ts' : 'js',
    sourcefile: path,
    sourcemap: 'inline',
    define: {
      'import.meta': quote({ url: pathToFileURL(path).href, filename: path, dirname: dirname(path) }),
    },
  })
  return code
}
