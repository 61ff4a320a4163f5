import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const REPO = fileURLToPath(new URL('../..', import.meta.url))

const made = []
process.on('exit', () => made.forEach((root) => rmSync(root, { recursive: true, force: true })))

export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), content)
  }
}

export function emptyFolder() {
  made.push(realpathSync(mkdtempSync(join(tmpdir(), 'fc-test-'))))
  return made.at(-1)
}

/** An application's folder, in which front-command and zod are installed. */
export function project(files = {}) {
  const root = emptyFolder()
  writeFiles(root, { 'package.json': '{ "type": "module" }', ...files })
  mkdirSync(join(root, 'node_modules'))
  symlinkSync(REPO, join(root, 'node_modules/front-command'))
  for (const name of ['zod', 'fastify', 'tsx', '@types'])
    symlinkSync(join(REPO, 'node_modules', name), join(root, 'node_modules', name))
  return root
}

/**
 * The text of a command file, from the source text of its parts. `imports` stands on line 2, `options` on line 3,
 * and the body of `process` begins on line 4. `members` goes into the class as it is. Any other part is the body
 * of a method, and its key is the method's name or its whole signature.
 *
 * @example
 * commandFile({
 *   options: "{ form: 'edit' }",
 *   process: 'return this.json(this.input)',
 *   defaults: 'return { owner: 9 }',
 *   'async onError(error)': 'return this.text(error.message)',
 * })
 */
export function commandFile(parts, ...rest) {
  if (typeof parts === 'string') return commandFile({ process: parts, options: rest[0], imports: rest[1] })
  const { imports = '', options = '{}', process = '', members = '', ...methods } = parts
  const signatureOf = (key) => (key.includes('(') ? key : `${key}()`)
  return [
    "import { FrontCommand, HttpError } from 'front-command'",
    `import { z } from 'zod'; ${imports}`,
    `export default class extends FrontCommand.with(${options}) {`,
    `  async process() { ${process} }`,
    ...Object.entries(methods).map(([key, body]) => `  ${signatureOf(key)} { ${body} }`),
    ...(members ? [`  ${members}`] : []),
    '}\n',
  ].join('\n')
}
