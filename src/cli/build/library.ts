/** Bundles the library with Fastify, zod and Handlebars, since Node.js loads one large file faster than 500 small ones. */
import { fileURLToPath } from 'node:url'
import type { Plugin } from 'esbuild'
import { type BuiltFile, bundle } from './bundler.js'
import { ASKED_BY_US, lookUp, nameIn, type Packages } from './packages.js'

/** These hold state, so the library must share them with any package that stays outside and loads them too. */
const SHARED = ['zod', 'handlebars']

/** A build has no TypeScript to compile, and its Fastify has no JSON schema and no `inject()`. */
const UNUSED = /^(tsx\/.*|@fastify\/(ajv|fast-json-stringify)-compiler|light-my-request)$/

/** They become empty modules, since Fastify 5.0 loads its compilers even if it is given others. */
const withoutUnused: Plugin = {
  name: 'without unused',
  setup(build) {
    build.onResolve({ filter: UNUSED }, () => ({ path: 'unused', namespace: 'empty' }))
    build.onLoad({ filter: /./, namespace: 'empty' }, () => ({ contents: '' }))
  },
}

/** `entries` are the files that the application imports, with their names. What the library loads on demand stays so. */
export async function bundleLibrary(
  entries: ReadonlyMap<string, string>,
  packages: Packages,
): Promise<BuiltFile[]> {
  const server = { in: fileURLToPath(new URL('server.js', import.meta.url)), out: 'start' }
  const { outputFiles } = await bundle({
    entryPoints: [server, ...[...entries].map(([path, name]) => ({ in: path, out: name }))],
    outdir: packages.folder,
    splitting: true,
    // Names stay, for stack traces.
    minifyWhitespace: true,
    lineLimit: 200,
    plugins: [withoutUnused, outside(packages)],
  })
  return outputFiles.map(({ path, text }) => ({ path, text: narrowed(text) }))
}

/** V8 keeps the source, at twice the size if one character is wide. esbuild leaves such in comments and patterns. */
const narrowed = (code: string) =>
  code.replace(/[\u0100-\uffff]/g, (wide) => `\\u${wide.charCodeAt(0).toString(16).padStart(4, '0')}`)

function outside(packages: Packages): Plugin {
  return {
    name: 'outside',
    setup(build) {
      build.onResolve({ filter: new RegExp(`^(${[...SHARED, 'ioredis'].join('|')})(/|$)`) }, async (args) => {
        if (args.pluginData === ASKED_BY_US) return undefined
        const name = nameIn(args.path)
        if (SHARED.includes(name) && !(await packages.isUsedOutside(name))) return undefined
        const { path } = await lookUp(build, args)
        return path ? { path: await packages.leaveOutside(args.path, path), external: true } : undefined
      })
    },
  }
}
