/** The released versions, as git has them. Add a line here with each release. */
import { execFileSync } from 'node:child_process'
import { cpSync, readdirSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { buildSync } from 'esbuild'
import { emptyFolder, REPO, writeFiles } from '../support/folder.js'
import { BORROWED } from './changed-expectations.js'

export const RELEASES = {
  '1.0.0': 'c24c2e44d53d6573a01c997ebbd78fb67001269f',
  '1.1.0': 'b2d575d6fdb7830eafce4f0c900dfa1e8154b989',
  '1.2.0': '35ab05f259470cf451d6a3e706d563326e9d711f',
}

const BOOKSHELF = ['bookshelf', 'commands']
const libraryIn = (root) => readdirSync(join(root, 'src')).filter((name) => !BOOKSHELF.includes(name))
const manifestIn = (root) => JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

/** The release as it ran, with its own library. */
export function asReleased(version) {
  const root = checkOut(version)
  buildLibrary(root, 'dist')
  return root
}

/** The release's tests, docs and applications, around today's build of the library. */
export function withTodaysLibrary(version) {
  const root = checkOut(version)
  lendPrivateModules(root, BORROWED[version])
  for (const name of libraryIn(root)) rmSync(join(root, 'src', name), { recursive: true })
  for (const name of ['dist', 'templates']) {
    rmSync(join(root, name), { recursive: true, force: true })
    cpSync(join(REPO, name), join(root, name), { recursive: true })
  }
  const manifest = { ...manifestIn(REPO), scripts: manifestIn(root).scripts }
  writeFiles(root, { 'package.json': JSON.stringify(manifest, null, 2) })
  return root
}

function buildLibrary(root, outdir) {
  const entryPoints = libraryIn(root).map((name) => `src/${name.endsWith('.ts') ? name : `${name}/**/*.ts`}`)
  buildSync({ absWorkingDir: root, entryPoints, outbase: 'src', outdir, target: 'node20' })
}

/** Points the tests' imports of these modules at the release's own build. No line moves. */
function lendPrivateModules(root, modules) {
  if (!modules) return
  buildLibrary(root, 'released')
  const paths = readdirSync(join(root, 'test'), { recursive: true }).filter((path) => path.endsWith('.js'))
  for (const path of paths) {
    const text = readFileSync(join(root, 'test', path), 'utf8').replace(
      /\.\.\/dist\/([^']+)'/g,
      (whole, module) => (modules.includes(module) ? `../released/${module}'` : whole),
    )
    writeFiles(join(root, 'test'), { [path]: text })
  }
}

function checkOut(version) {
  const root = emptyFolder()
  execFileSync('tar', ['-x', '-C', root], { input: archiveOf(version) })
  symlinkSync(realpathSync(join(REPO, 'node_modules')), join(root, 'node_modules'))
  // It would install into today's node_modules, and build over dist.
  writeFiles(root, { 'scripts/prepare.js': '' })
  // A release's tests read earlier releases from git. This repository is empty, and may read our objects.
  execFileSync('git', ['init', '--quiet', '--template=', root])
  const objects = execFileSync('git', ['rev-parse', '--git-path', 'objects'], { cwd: REPO, encoding: 'utf8' })
  writeFiles(root, { '.git/objects/info/alternates': resolve(REPO, objects.trim()) })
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
