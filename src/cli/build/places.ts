/**
 * In a bundle, a file keeps the place of its source: `import.meta.url` and `__dirname` are what they are under `serve`.
 * So a database or a folder of migrations is found where it always was, and never in a folder that a build replaces.
 */
import { readFile } from 'node:fs/promises'
import type { Plugin } from 'esbuild'
import { withComputedImports } from './computed-imports.js'
import { relativeSpecifier } from './packages.js'

const USES_PLACE = /\bimport\.meta\b|\b__(dirname|filename)\b|\brequire\.resolve\b/

export const PLACE_NAMES = {
  'import.meta': '__place',
  __dirname: '__place.dirname',
  __filename: '__place.filename',
  'require.resolve': '__place.require.resolve',
}

export const PLACES_BANNER = String.raw`function __placeOf(path) {
  const url = new URL(path, import.meta.url).href, filename = require('node:url').fileURLToPath(url);
  const resolve = (name) => /^\.\.?\//.test(name) ? new URL(name, url).href : import.meta.resolve(name);
  return { url, filename, dirname: require('node:path').dirname(filename), resolve, require: __createRequire(url) };
}`

/** `folder` is the bundle's. The files that ask for their place are added to `users`. */
export function places(folder: string, users: Set<string>): Plugin {
  return {
    name: 'places',
    setup(build) {
      build.onLoad({ filter: /\.([cm]?[jt]s|[jt]sx)$/, namespace: 'file' }, async ({ path }) => {
        const source = await readFile(path, 'utf8')
        const { code, warnings } = await withComputedImports(source, path)
        if (USES_PLACE.test(source)) users.add(path)
        else if (code === source) return undefined
        const url = relativeSpecifier(folder, path).split('/').map(encodeURIComponent).join('/')
        // On the first line, so that no line moves.
        const contents = `var __place = __placeOf(${JSON.stringify(url)}); ${code.replace(/^\ufeff?#!/, '//')}`
        return { contents, warnings, loader: 'default' }
      })
    },
  }
}
