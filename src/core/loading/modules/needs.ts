/** Tells whether files run on plain Node.js, as those that `tsc` wrote do. They then load without tsx. */
import { statSync } from 'node:fs'
import { createRequire, isBuiltin } from 'node:module'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { isAbsentPackage } from './absent-packages.js'
import { importsIn, JAVASCRIPT, readSource, TYPESCRIPT, type WrittenImport } from './source-files.js'

const isRelative = (specifier: string) => /^\.\.?(\/|$)/.test(specifier)

/** The file that a relative import names, letter for letter. */
function fileNamed(specifier: string, importer: string): string | undefined {
  const path = fileURLToPath(new URL(specifier, pathToFileURL(importer)))
  return statSync(path, { throwIfNoEntry: false })?.isFile() ? path : undefined
}

/** The given files, and all that the JavaScript among them reaches by relative imports. */
export function reachedFrom(paths: readonly string[]): Map<string, WrittenImport[]> {
  const reached = new Map<string, WrittenImport[]>()
  function visit(path: string | undefined): void {
    if (!path || reached.has(path)) return
    const imports = JAVASCRIPT.test(path) ? importsIn(readSource(path)) : []
    reached.set(path, imports)
    for (const { specifier } of imports) if (isRelative(specifier)) visit(fileNamed(specifier, path))
  }
  paths.forEach(visit)
  return reached
}

export function needsTsx(files: Map<string, WrittenImport[]>): boolean {
  return [...files].some(
    ([path, imports]) => TYPESCRIPT.test(path) || !imports.every((one) => isPlainImport(one, path)),
  )
}

/** tsx also takes a path without its ending, JSON without `with`, and the `paths` of a tsconfig. */
function isPlainImport({ specifier, isLazy, hasAttributes }: WrittenImport, importer: string): boolean {
  if (isBuiltin(specifier) || specifier === 'front-command' || specifier.includes(':')) return true
  if (specifier.endsWith('.json') && !hasAttributes) return false
  if (isRelative(specifier)) return specifier.includes('*') || !!fileNamed(specifier, importer)
  // A lazy import may be of an optional package.
  if (isAbsentPackage(specifier, importer)) return isLazy
  try {
    return !TYPESCRIPT.test(createRequire(importer).resolve(specifier))
  } catch (error) {
    // A package may have no entry for `require`.
    return isLazy || (error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND'
  }
}
