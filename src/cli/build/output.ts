/** The folder of a build. Only what a build wrote is ever replaced. */
import { copyFile, mkdir, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import type { Settings } from '../../core/api/config.js'
import { ignoreMissing, isInside, listFiles } from '../../core/base/files.js'
import { FrontError } from '../../core/base/front-error.js'
import { loadAssets } from '../../core/loading/load-assets.js'
import type { BuiltFile } from './bundler.js'

/** Its first line marks a folder as a build. */
const MARK = '// Written by "front-command build".'
const SERVER = `${MARK}
import { start } from './lib/start.js'

await start(import.meta.url, () => import('./lib/app.js'))
`
const FOLDERS = ['lib', 'views', 'locales', 'public']

type Copy = [name: string, source: string]

export async function outputFolder(given: string, settings: Settings): Promise<string> {
  const out = resolve(given)
  const refuse = (problem: string) =>
    new FrontError(
      'FC_USAGE',
      `The build cannot go into ${given}, ${problem} name another folder with --out.`,
    )
  const sources = [settings.commands, settings.views, settings.locales, settings.public]
  if (sources.some((folder) => isInside(folder, out) || isInside(out, folder))) {
    throw refuse("where the application's own files are. Please")
  }
  const stats = await stat(out).catch(ignoreMissing)
  const isFree = !stats || (stats.isDirectory() && (await readdir(out)).length === 0)
  if (!isFree && !(await isBuild(out))) throw refuse('which holds something else. Remove it, or')
  return out
}

async function isBuild(folder: string): Promise<boolean> {
  const server = await readFile(join(folder, 'server.js'), 'utf8').catch(ignoreMissing)
  return server?.startsWith(MARK) ?? false
}

/** The views, the messages, and each static file under its address, also those of packages. */
export async function copiesFor(settings: Settings): Promise<Copy[]> {
  const filesOf = async (folder: 'views' | 'locales') =>
    (await listFiles(settings[folder])).map((name): Copy => [
      join(folder, name),
      join(settings[folder], name),
    ])
  const assets = await loadAssets(settings)
  const hidden = assets.names.find((address) => /\/(node_modules(\/|$)|\.(?!well-known\/))/.test(address))
  if (hidden) {
    const problem = `A build cannot serve ${hidden}, as it leaves out node_modules and hidden names.`
    throw new FrontError('FC_CONFIG_INVALID', `${problem} Give it another address in "assets".`)
  }
  return [
    ...(await filesOf('views')),
    ...(await filesOf('locales')),
    ...assets.names.map((address): Copy => [join('public', address), assets.find(address)?.path ?? '']),
  ]
}

export async function writeOutput(out: string, bundles: BuiltFile[], copies: Copy[]): Promise<void> {
  // The mark comes first, so that the next build may replace one that was broken off.
  await writeFile(await inNewFolder(join(out, 'server.js')), SERVER)
  await writeFile(join(out, 'package.json'), '{ "type": "module" }\n')
  for (const folder of FOLDERS) await rm(join(out, folder), { recursive: true, force: true })
  for (const { path, text } of bundles) await writeFile(await inNewFolder(path), text)
  for (const [name, source] of copies) await copyFile(source, await inNewFolder(join(out, name)))
}

async function inNewFolder(path: string): Promise<string> {
  await mkdir(dirname(path), { recursive: true })
  return path
}
