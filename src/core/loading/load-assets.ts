import { stat } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { join, posix } from 'node:path'
import type { Settings } from '../api/config.js'
import { AssetSet } from '../assets/asset-set.js'
import { ignoreMissing, listFiles } from '../base/files.js'
import { FrontError } from '../base/front-error.js'

type Entry = [address: string, pathOnDisk: string]

interface PlugAndPlay {
  resolveToUnqualified(request: string, importer: string): string | null
}

/** Lists the static files, and reads none of them. A file in `public/` replaces a package's at the same address. */
export async function loadAssets(settings: Settings): Promise<AssetSet> {
  const ofPackages = await Promise.all(
    Object.entries(settings.assets).map(([address, source]) => packageFiles(address, source, settings.root)),
  )
  return new AssetSet(
    [...ofPackages.flat(), ...(await folderFiles('/', settings.public))],
    settings.immutable,
  )
}

async function folderFiles(address: string, folder: string): Promise<Entry[]> {
  return (await listFiles(folder)).map((file) => [posix.join(address, file), join(folder, file)])
}

async function packageFiles(address: string, source: string, root: string): Promise<Entry[]> {
  const refuse = (problem: string) =>
    new FrontError(
      'FC_ASSET_NOT_FOUND',
      `The config's "assets" serves "${source}" at ${address}, but ${problem}`,
    )
  const name = source.split('/', source.startsWith('@') ? 2 : 1).join('/')
  const folder = await packageFolder(name, join(root, 'package.json'))
  if (!folder) throw refuse(`the package is not installed. Run "npm install ${name}".`)
  const path = join(folder, source.slice(name.length))
  const stats = await stat(path).catch(ignoreMissing)
  if (!stats) throw refuse(`${folder} has no such file or folder.`)
  if (stats.isDirectory()) return folderFiles(address, path)
  if (address.endsWith('/')) throw refuse('that is a file. End the address with its name.')
  return [[address, path]]
}

/** It looks where Node.js would, but not through `exports`, which seldom lists a package's files for browsers. */
export async function packageFolder(name: string, importer: string): Promise<string | undefined> {
  const require = createRequire(importer)
  if (process.versions.pnp) {
    // Yarn's Plug'n'Play has no node_modules. The slash tells a package from a built-in module of its name.
    try {
      return (require('pnpapi') as PlugAndPlay).resolveToUnqualified(`${name}/`, importer) ?? undefined
    } catch {
      return undefined
    }
  }
  // Any name will do but that of a built-in module, such as the package "buffer" has.
  for (const modules of require.resolve.paths('a-package') ?? []) {
    if (await stat(join(modules, name)).catch(ignoreMissing)) return join(modules, name)
  }
  return undefined
}
