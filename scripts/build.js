// Keeps dist/ in step with the library's source.
import { execFileSync } from 'node:child_process'
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { buildVendor, VENDOR, withVendorImports } from './vendor.js'

export const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0

const filesIn = (folder) => (existsSync(folder) ? readdirSync(folder, { recursive: true }) : [])
const modules = () =>
  filesIn('src')
    .filter((path) => path.endsWith('.ts') && !/^(commands|bookshelf)/.test(path))
    .map((path) => path.slice(0, -'.ts'.length))
const staleModules = (extension) =>
  modules().filter((name) => changedAt(join('src', `${name}.ts`)) > changedAt(join('dist', name + extension)))

// Standard output stays clean for `npm run shelf -- token` and `npm pack`.
export const tsc = (...flags) =>
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json', ...flags], {
    stdio: ['ignore', 2, 2],
  })

/** The package's build: all from the start, and a type error stops it. */
export async function buildPackage() {
  const stamp = 'node_modules/.cache/front-command-built'
  const builtAt = changedAt(stamp)
  const isCurrent = (name) => changedAt(join('src', `${name}.ts`)) < builtAt
  const isWhole = staleModules('.d.ts').length === 0 && leftovers().length === 0 && hasVendor()
  if (modules().every(isCurrent) && isWhole) return
  rmSync('dist', { recursive: true, force: true })
  tsc()
  for (const name of modules()) writeModule(name, readFileSync(join('dist', `${name}.js`), 'utf8'))
  await buildVendor()
  chmodSync('dist/cli/main.js', 0o755)
  write(stamp, '')
}

/** The JavaScript of the files that changed. It is what the package's build writes, without the wait for the types. */
export async function buildCode() {
  for (const path of leftovers()) rmSync(join('dist', path), { force: true })
  const stale = hasVendor() ? staleModules('.js') : modules()
  if (!hasVendor()) await buildVendor()
  if (stale.length === 0) return
  const { default: ts } = await import('typescript')
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile)
  // Without the package.json, `nodenext` would take a file for CommonJS.
  const compilerOptions = { ...config.compilerOptions, module: 'esnext' }
  for (const name of stale) {
    const fileName = join('src', `${name}.ts`)
    const { outputText, diagnostics } = ts.transpileModule(readFileSync(fileName, 'utf8'), {
      fileName,
      compilerOptions,
      reportDiagnostics: true,
    })
    if (diagnostics.length > 0) {
      throw new SyntaxError(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})))
    }
    writeModule(name, outputText)
  }
  chmodSync('dist/cli/main.js', 0o755)
}

/** The declarations, through which `tsc` and `check` see the library from an application. */
export function buildTypes() {
  if (staleModules('.d.ts').length > 0) tsc('--emitDeclarationOnly', '--noCheck')
}

/** What was built from a file that has since been moved or deleted. */
function leftovers() {
  const sourceOf = (path) => join('src', path.replace(/(\.d\.ts|\.js)$/, '.ts'))
  const isCompiled = (path) => /\.(d\.ts|js)$/.test(path) && !join('dist', path).startsWith(VENDOR)
  return filesIn('dist').filter((path) => isCompiled(path) && !existsSync(sourceOf(path)))
}

const hasVendor = () => changedAt(VENDOR) > changedAt('package-lock.json')

function writeModule(name, code) {
  const path = join('dist', `${name}.js`)
  write(path, withVendorImports(code, path))
}

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, text)
}
