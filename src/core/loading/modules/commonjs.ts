/**
 * In a package without `"type": "module"`, tsx makes CommonJS of every file, and we load the same files as
 * ES modules. These are the bridges between the two.
 */
import Module, { createRequire, type ModuleSource } from 'node:module'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { importsIn } from './source-files.js'

const quote = JSON.stringify

export function moduleOf(lines: string[]): string {
  return `data:text/javascript,${encodeURIComponent(lines.join('\n'))}`
}

/** Node.js 22.1 to 22.11 cannot require an ES module, so a compiled CommonJS application must find ours in the cache. */
export const canRequireModules = (process.features as { require_module?: boolean }).require_module === true

/** Beside the library's root, this is the one entry that a config or a command needs. */
export async function lendRedisToRequire(folder: string): Promise<void> {
  const require = createRequire(join(folder, 'index.js'))
  try {
    const path = require.resolve('front-command/redis')
    const exports: unknown = await import(pathToFileURL(path).href)
    require.cache[path] ??= Object.assign(new Module(path), { exports, loaded: true })
  } catch {
    // The application has no ioredis.
  }
}

/** A module with the exports of a file that the host has required, so that the file does not run twice. */
export function facadeOf(path: string, names: string[]): string {
  return moduleOf([
    `import { createRequire } from 'node:module'`,
    `const all = createRequire(${quote(path)})(${quote(path)})`,
    ...names.map((name, n) => `const v${n} = all[${quote(name)}]; export { v${n} as ${quote(name)} }`),
  ])
}

/**
 * A CommonJS file as TypeScript sees it in such a package: any field can be imported by name, where Node.js
 * offers only those that it finds by reading, and a compiled file's default export is its own. Undefined if the
 * importer's source has no static import of the specifier.
 */
export function interopOf(url: string, specifier: string, importerSource: string): string | undefined {
  const clauses = importsIn(importerSource)
    .filter((one) => one.specifier === specifier && !one.isLazy)
    .map(({ clause }) => clause.replace(/\/\/.*|\/\*[^]*?\*\//g, ''))
  if (clauses.length === 0) return undefined
  const names = new Set(clauses.flatMap((clause) => namesTaken(clause, importerSource)))
  names.delete('default')
  return moduleOf([
    `import all from ${quote(url)}`,
    `export * from ${quote(url)}`,
    `export default all?.__esModule && 'default' in all ? all.default : all`,
    ...[...names].map((name, n) => `const v${n} = all?.[${quote(name)}]; export { v${n} as ${quote(name)} }`),
  ])
}

/** The names in an import's braces, or the members of its namespace that the source mentions. */
function namesTaken(clause: string, source: string): string[] {
  const [, namespace] = /\*\s*as\s+([\w$]+)/.exec(clause) ?? []
  if (!namespace) return clause.match(/(?<=[{,]\s*)[\w$]+/g) ?? []
  const members = [...source.matchAll(/([\w$]+)\s*\??\.([\w$]+)/g)]
  return members.flatMap(([, object, member = '']) => (object === namespace ? member : []))
}

/** Gives a module the `require`, `__dirname` and `__filename` that it uses and does not declare. */
export function withCommonJsNames(source: ModuleSource, path: string): string {
  const code = typeof source === 'string' ? source : new TextDecoder().decode(source)
  const lacking = ['require', '__dirname', '__filename'].filter(
    (name) => new RegExp(`(?<![.\\w])${name}\\b`).test(code) && !seemsDeclared(name, code),
  )
  if (lacking.length === 0) return code
  const names = moduleOf([
    `import { createRequire } from 'node:module'`,
    `export const __filename = ${quote(path)}, __dirname = ${quote(dirname(path))}`,
    `export const require = createRequire(__filename)`,
  ])
  // An import takes effect from anywhere, and at the end it moves no line.
  return `${code}\nimport { ${lacking.join()} } from ${quote(names)}`
}

/** Whether the module declares this name itself. In doubt it says yes, since declaring it twice is a syntax error. */
function seemsDeclared(name: string, code: string): boolean {
  const afterKeyword = `\\b(const|let|var|function|import|as)\\s+${name}\\b`
  const assigned = `\\b${name}\\s*=[^=]`
  const inPattern = `\\b(const|let|var|import)\\s*(\\w+\\s*,\\s*)?\\{[^}]*\\b${name}\\b`
  return new RegExp(`${afterKeyword}|${assigned}|${inPattern}`).test(code)
}
