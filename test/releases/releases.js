/** The released versions, as git has them. Add a line here with each release. */
import { execFileSync } from 'node:child_process'
import { cpSync, readdirSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { emptyFolder, REPO, writeFiles } from '../support/folder.js'

export const RELEASES = {
  '1.0.0': 'c24c2e44d53d6573a01c997ebbd78fb67001269f',
  '1.1.0': 'b2d575d6fdb7830eafce4f0c900dfa1e8154b989',
}

const BOOKSHELF = ['bookshelf', 'commands']
const libraryIn = (root) => readdirSync(join(root, 'src')).filter((name) => !BOOKSHELF.includes(name))
const manifestIn = (root) => JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

/** The release as it ran, with its own library. */
export function asReleased(version) {
  const root = checkOut(version)
  const entryPoints = libraryIn(root).map((name) => `src/${name.endsWith('.ts') ? name : `${name}/**/*.ts`}`)
  buildSync({ absWorkingDir: root, entryPoints, outbase: 'src', outdir: 'dist', target: 'node20' })
  return root
}

/** The release's tests, docs and applications, around today's build of the library. */
export function withTodaysLibrary(version) {
  const root = checkOut(version)
  for (const name of libraryIn(root)) rmSync(join(root, 'src', name), { recursive: true })
  for (const name of ['dist', 'templates']) {
    rmSync(join(root, name), { recursive: true, force: true })
    cpSync(join(REPO, name), join(root, name), { recursive: true })
  }
  const manifest = { ...manifestIn(REPO), scripts: manifestIn(root).scripts }
  writeFiles(root, { 'package.json': JSON.stringify(manifest, null, 2) })
  return root
}

function checkOut(version) {
  const root = emptyFolder()
  execFileSync('tar', ['-x', '-C', root], { input: archiveOf(version) })
  symlinkSync(realpathSync(join(REPO, 'node_modules')), join(root, 'node_modules'))
  // It would install into today's node_modules, and build over dist.
  writeFiles(root, { 'scripts/prepare.js': '' })
  return root
}

function archiveOf(version) {
  const commit = RELEASES[version]
  try {
    return execFileSync('git', ['archive', commit], { cwd: REPO, maxBuffer: 2 ** 28, stdio: 'pipe' })
  } catch (cause) {
    const advice = 'In a shallow clone, run `git fetch --unshallow`.'
    throw new Error(`git does not have ${version}, the commit ${commit}. ${advice}`, { cause })
  }
}
