/** How esbuild is called, for the application and for the library alike. */
import {
  build,
  type BuildFailure,
  type BuildOptions,
  type BuildResult,
  type Message,
  type OutputFile,
} from 'esbuild'

export class BundleFailure extends Error {}

/** Bundled CommonJS loads the modules of Node.js with this. */
const REQUIRE = `import { createRequire as __createRequire } from 'node:module';
const require = __createRequire(import.meta.url);`

export type BuiltFile = Pick<OutputFile, 'path' | 'text'>

type Bundle = BuildResult<{ write: false; metafile: true }>

export async function bundle(options: BuildOptions, banner = ''): Promise<Bundle> {
  try {
    return await build({
      absWorkingDir: process.cwd(),
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: 'node20.19',
      // A package's entry is the one that Node.js would take, not the one that it offers to bundlers.
      mainFields: ['main'],
      conditions: ['module-sync'],
      banner: { js: `${REQUIRE}\n${banner}` },
      logLevel: 'silent',
      ...options,
      write: false,
      metafile: true,
    })
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>
    throw errors ? new BundleFailure(errors.map((one) => lineOf(one)).join('\n')) : error
  }
}

export function lineOf({ location, text }: Message, label = ''): string {
  const place = location ? `${location.file}:${location.line}:${location.column + 1} ` : ''
  return place + label + text
}
