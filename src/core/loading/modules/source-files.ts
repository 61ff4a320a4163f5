/** What can be told about a source file without running it. */
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { parse } from 'es-module-lexer/js'

export const TYPESCRIPT = /(?<!\.d)\.([cm]?ts|[jt]sx)$/
export const JAVASCRIPT = /\.[cm]?js$/

export interface WrittenImport {
  specifier: string
  /** The statement up to its specifier, such as `import { a } from '`. */
  clause: string
  isLazy: boolean
  hasAttributes: boolean
}

/** A file that cannot be read is empty here. Node.js reports it when something imports it. */
export function readSource(path: string): string {
  try {
    return readFileSync(path, 'utf8')
  } catch {
    return ''
  }
}

function lex(source: string): ReturnType<typeof parse> {
  try {
    return parse(source)
  } catch {
    // Ignore a syntax error: importing the file reports it, with its line.
    return [[], [], false, /^(import|export)\b/m.test(source)]
  }
}

export function importsIn(source: string): WrittenImport[] {
  const [imports] = lex(source)
  return imports.flatMap((found) => {
    if (found.type === 'import-meta' || found.specifier === undefined) return []
    const isLazy = found.type === 'dynamic'
    const clause = source.slice(found.importStart, found.start)
    return { specifier: found.specifier, clause, isLazy, hasAttributes: found.attributesStart >= 0 }
  })
}

export function findUp(name: string, folder: string): string | undefined {
  const path = join(folder, name)
  if (existsSync(path)) return path
  return dirname(folder) === folder ? undefined : findUp(name, dirname(folder))
}

const saysModuleByFolder = new Map<string, boolean>()

/** True if neither its ending nor its package makes the file an ES module, so that it could be CommonJS. */
export function hasOpenFormat(path: string): boolean {
  if (!/\.[jt]sx?$/.test(path)) return false
  const folder = dirname(path)
  if (!saysModuleByFolder.has(folder)) {
    const manifest = findUp('package.json', folder)
    saysModuleByFolder.set(folder, !!manifest && /"type"\s*:\s*"module"/.test(readSource(manifest)))
  }
  return !saysModuleByFolder.get(folder)
}

/** True for a file that is written as an ES module, in a package without `"type": "module"`. */
export function isUndeclaredModule(path: string): boolean {
  if (!hasOpenFormat(path)) return false
  const source = readSource(path)
  // TypeScript that only awaits, or only declares, is a module too.
  if (TYPESCRIPT.test(path)) return !/^\s*((module\.)?exports[\w.]*|export)\s*=/m.test(source)
  const [, , , hasModuleSyntax] = lex(source)
  return hasModuleSyntax
}

/** True for JavaScript that Node.js runs as CommonJS. */
export function isCommonJs(path: string): boolean {
  return path.endsWith('.cjs') || (path.endsWith('.js') && hasOpenFormat(path) && !isUndeclaredModule(path))
}

export function isInPackages(path: string): boolean {
  return /(^|[\\/])node_modules[\\/]/.test(path)
}
