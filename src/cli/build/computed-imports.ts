/** esbuild takes import(`./reports/${name}.js`) for the files that end in `.js`, and so misses those in TypeScript. */
import { dirname, resolve } from 'node:path'
import { parse } from 'es-module-lexer/js'
import type { PartialMessage } from 'esbuild'
import { lineAt, listFiles } from '../../core/base/files.js'

const UNKNOWN =
  'The build cannot tell what this imports, so it must be a package, or JavaScript that is deployed too. To have your own files bundled, write import(`./folder/${name}.js`).'

/** Turns each `import()` of a computed name into a choice among the files that it may mean. No line or column moves. */
export async function withComputedImports(
  source: string,
  path: string,
): Promise<{ code: string; warnings: PartialMessage[] }> {
  let code = source
  const cases = new Set<string>()
  const warnings: PartialMessage[] = []
  const computed = computedIn(source)
  for (const { at, pattern } of computed) {
    code = `${code.slice(0, at)}__load${code.slice(at + 'import'.length)}`
    const names = /^\.\.?\//.test(pattern) ? await namesLike(pattern, dirname(path)) : []
    for (const name of names) {
      cases.add(`case ${JSON.stringify(name)}: return import(${JSON.stringify(name)});`)
    }
    if (names.length === 0) {
      warnings.push({ text: UNKNOWN, location: { file: path, line: lineAt(source, at) } })
    }
  }
  if (computed.length === 0) return { code, warnings }
  code += `\nasync function __load(name, options) {
    switch (name) { ${[...cases].join(' ')} }
    return import(__place.resolve(String(name)), options)
  }`
  return { code, warnings }
}

/** In a pattern, `*` stands for what is computed. */
function computedIn(source: string): { at: number; pattern: string }[] {
  try {
    return parse(source)[0].flatMap((found) =>
      found.type === 'dynamic' && (found.specifier?.includes('*') ?? true)
        ? { at: found.importStart, pattern: found.specifier ?? '*' }
        : [],
    )
  } catch {
    // The lexer does not read all JSX. esbuild's own rule then holds.
    return []
  }
}

async function namesLike(pattern: string, folder: string): Promise<string[]> {
  const start = pattern.slice(0, pattern.lastIndexOf('/', pattern.indexOf('*')) + 1)
  const shape = new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`)
  const modules = (await listFiles(resolve(folder, start))).filter((file) =>
    /(?<!\.d)\.([cm]?[jt]s|[jt]sx|json)$/.test(file),
  )
  const spellingsOf = (file: string) => [
    file,
    file.replace(/\.([cm]?)tsx?$/, '.$1js'),
    file.replace(/(\/index)?\.[jt]sx?$/, ''),
  ]
  return modules.flatMap((file) => spellingsOf(start + file)).filter((name) => shape.test(name))
}
