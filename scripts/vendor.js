// The language server's packages are bundled into dist/, so that an application does not install them for production.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, relative, sep } from 'node:path'

export const VENDOR = join('dist', 'vendor')

const SPECIFIERS = [
  'jsonc-parser',
  'vscode-languageserver',
  'vscode-languageserver/node',
  'vscode-languageserver-textdocument',
]
const nameOf = (specifier) => specifier.replace('/', '-')

/** The code of a file in dist/, with its imports of those packages turned to the bundle. */
export function withVendorImports(code, path) {
  const folder = relative(dirname(path), VENDOR).replaceAll(sep, '/')
  return SPECIFIERS.reduce(
    (text, specifier) => text.replaceAll(`from '${specifier}'`, `from '${folder}/${nameOf(specifier)}.js'`),
    code,
  )
}

export async function buildVendor() {
  const { build } = await import('esbuild')
  rmSync(VENDOR, { recursive: true, force: true })
  const { metafile } = await build({
    entryPoints: SPECIFIERS.map((specifier) => ({ in: `exports:${specifier}`, out: nameOf(specifier) })),
    outdir: VENDOR,
    bundle: true,
    splitting: true,
    minify: true,
    keepNames: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    banner: {
      js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);",
    },
    plugins: [namedExports],
    metafile: true,
  })
  writeFileSync(join(VENDOR, 'LICENSES.txt'), licensesOf(Object.keys(metafile.inputs)))
}

/** esbuild cannot list what CommonJS exports, so each entry names it. */
const namedExports = {
  name: 'named exports',
  setup(build) {
    build.onResolve({ filter: /^exports:/ }, ({ path }) => ({
      path: path.split(':')[1],
      namespace: 'exports',
    }))
    build.onLoad({ filter: /./, namespace: 'exports' }, ({ path }) => {
      const names = Object.keys(createRequire(import.meta.url)(path))
      return { contents: `export { ${names.join()} } from '${path}'`, resolveDir: '.' }
    })
  },
}

function licensesOf(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/[^/]+/.exec(path) ?? []))
  const textOf = (folder) => {
    const file = readdirSync(folder).find((name) => /^license/i.test(name))
    return `${folder.split('/').at(-1)}\n\n${readFileSync(join(folder, file), 'utf8')}`
  }
  return [...folders].sort().map(textOf).join('\n\n')
}
