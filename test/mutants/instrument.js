/** A copy of the project whose build holds all mutants, each behind a switch. Stryker makes them. */
import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, readFileSync, realpathSync, symlinkSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { transformSync } from 'esbuild'
import { emptyFolder, REPO, writeFiles } from '../support/folder.js'

export function copyOfProject() {
  const root = emptyFolder()
  const listed = execFileSync('git', ['ls-files', '-coz', '--exclude-standard'], { encoding: 'utf8' })
  for (const path of [...listed.split('\0').filter(existsSync), 'dist']) {
    cpSync(path, join(root, path), { recursive: true })
  }
  symlinkSync(realpathSync('node_modules'), join(root, 'node_modules'))
  // It would install into the project's node_modules, and build over the mutants.
  writeFiles(root, { 'scripts/prepare.js': '' })
  return root
}

/** Resolves to the mutants, as `{ id, file, line, original, replacement }`. */
export async function instrument(root, sources) {
  const { Instrumenter } = await installStryker()
  const silent = { debug() {}, info() {}, warn() {}, isDebugEnabled: () => false }
  const texts = Object.fromEntries(sources.map((name) => [name, readFileSync(join(root, name), 'utf8')]))
  const { files, mutants } = await new Instrumenter(silent).instrument(
    sources.map((name) => ({ name, content: texts[name], mutate: true })),
    { plugins: null, excludedMutations: [], ignorers: [] },
  )
  const tsconfigRaw = readFileSync(join(root, 'tsconfig.json'), 'utf8')
  for (const { name, content } of files) {
    const { code } = transformSync(content, { loader: 'ts', target: 'node20', tsconfigRaw })
    writeFiles(root, { [name.replace(/^src(.*)\.ts$/, 'dist$1.js')]: code })
  }
  return mutants.map(({ id, fileName, location, replacement }) => ({
    id,
    file: fileName,
    line: location.start.line + 1,
    original: textAt(texts[fileName], location),
    replacement,
  }))
}

function textAt(text, { start, end }) {
  const lines = text.split('\n').slice(start.line, end.line + 1)
  lines.push(lines.pop().slice(0, end.column))
  return lines.join('\n').slice(start.column)
}

async function installStryker() {
  const folder = emptyFolder()
  for (const name of ['package.json', 'package-lock.json']) {
    cpSync(join(REPO, 'test/mutants', name), join(folder, name))
  }
  const flags = ['--ignore-scripts', '--no-audit', '--no-fund', '--prefer-offline', '--silent']
  execFileSync('npm', ['ci', '--prefix', folder, ...flags], { stdio: 'inherit' })
  return import(pathToFileURL(createRequire(join(folder, 'x')).resolve('@stryker-mutator/instrumenter')))
}
