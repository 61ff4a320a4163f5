/** Bundles the config, the commands and all of their own that they import, as `lib/app.js`. */
import { join, resolve } from 'node:path'
import type { Metafile, OutputFile } from 'esbuild'
import type { Settings } from '../../core/api/config.js'
import { listFiles, shown } from '../../core/base/files.js'
import { COMMAND_FILE } from '../../core/loading/load-commands.js'
import { findConfig } from '../../core/loading/load-config.js'
import type { Flags } from '../flags.js'
import { bundle, lineOf } from './bundler.js'
import { Imports, IMPORTS_BANNER, type Plan } from './imports.js'
import { type Packages, relativeSpecifier } from './packages.js'
import { PLACE_NAMES, places, PLACES_BANNER } from './places.js'

interface BundledApplication {
  files: OutputFile[]
  libraryEntries: ReadonlyMap<string, string>
  /** The files that use `import.meta.url` or the like. */
  placeUsers: string[]
  warnings: string[]
}

export async function bundleApplication(
  settings: Settings,
  flags: Flags,
  packages: Packages,
): Promise<BundledApplication> {
  const contents = await entryFor(settings, findConfig(flags.config))
  const placeUsers = new Set<string>()
  const pass = (imports: Imports) =>
    bundle(
      {
        stdin: { contents, resolveDir: process.cwd(), sourcefile: 'the application' },
        outfile: join(packages.folder, 'app.js'),
        tsconfig: process.env.TSX_TSCONFIG_PATH || undefined,
        plugins: [imports.plugin, places(packages.folder, placeUsers)],
        define: PLACE_NAMES,
        sourcemap: true,
        sourcesContent: false,
        // Each module runs, and each class has its name, as they do under `serve`.
        ignoreAnnotations: true,
        keepNames: true,
      },
      `${IMPORTS_BANNER}\n${PLACES_BANNER}`,
    )

  const { metafile } = await pass(new Imports(packages))
  const plan: Plan = { sharesZod: await packages.isUsedOutside('zod'), lazyFiles: lazyFilesIn(metafile) }
  const imports = new Imports(packages, plan)
  const { outputFiles, warnings } = await pass(imports)
  return {
    files: outputFiles,
    libraryEntries: imports.libraryEntries,
    placeUsers: [...placeUsers].map((path) => shown(process.cwd(), path)).sort(),
    warnings: warnings.map((warning) => lineOf(warning, 'warning: ')),
  }
}

/** As under `serve`, the config runs first, and then the commands in the order of their paths. */
async function entryFor({ root, commands: folder }: Settings, config: string | undefined): Promise<string> {
  const quote = JSON.stringify
  const specifierOf = (path: string) => quote(relativeSpecifier(process.cwd(), resolve(path)))
  const names = (await listFiles(folder)).filter((name) => COMMAND_FILE.test(name))
  const sourceOf = (name: string, n: number) =>
    `{ name: ${quote(name.replace(COMMAND_FILE, ''))}, file: ${quote(shown(root, join(folder, name)))}, exported: command${n} }`
  return [
    config ? `export { default as config } from ${specifierOf(config)}` : 'export const config = {}',
    ...names.map((name, n) => `import command${n} from ${specifierOf(join(folder, name))}`),
    `export const commands = [${names.map(sourceOf).join(',\n')}]`,
  ].join('\n')
}

/** The files that `import()` or `require` reaches, directly or not. */
function lazyFilesIn({ inputs }: Metafile): Set<string> {
  const onDemand = Object.values(inputs).flatMap(({ imports }) =>
    imports.filter(({ kind }) => kind !== 'import-statement'),
  )
  const lazy = new Set(onDemand.map(({ path }) => path))
  for (const file of lazy) for (const { path } of inputs[file]?.imports ?? []) lazy.add(path)
  return new Set([...lazy].map((file) => resolve(file)))
}
