/** The packages that stay outside a build, and how its code names them. */
import { existsSync, realpathSync } from 'node:fs'
import { join, relative, sep } from 'node:path'
import type { OnResolveArgs, PluginBuild, ResolveResult } from 'esbuild'
import { isInside } from '../../core/base/files.js'
import { packageFolder } from '../../core/loading/load-assets.js'
import { isInPackages } from '../../core/loading/modules/source-files.js'
import { readPackageInfo } from '../package-info.js'

export const nameIn = (specifier: string) => specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/')

export function relativeSpecifier(folder: string, path: string): string {
  return `./${relative(folder, path).replaceAll(sep, '/')}`.replace('./../', '../')
}

export const ASKED_BY_US = Symbol()

/** What esbuild itself makes of an import. Our plugins let such a question pass. */
export function lookUp(build: PluginBuild, args: OnResolveArgs, kind = args.kind): Promise<ResolveResult> {
  const { path, importer, resolveDir } = args
  return build.resolve(path, { importer, resolveDir, kind, pluginData: ASKED_BY_US })
}

/** The folder of the installed package that holds the file. */
function folderOf(path: string): string {
  return /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(path)?.[0] ?? path
}

export class Packages {
  readonly #outside = new Set<string>()
  readonly #dependencies = new Map<string, Promise<Set<string>>>()

  /** `folder` is where the bundles go. */
  constructor(readonly folder: string) {}

  get needed(): string[] {
    const names = [...this.#outside].map((folder) => readPackageInfo(join(folder, 'package.json'))?.name)
    return [...new Set(names.filter((name) => name !== undefined))].sort()
  }

  /**
   * Returns how a bundle imports the file. That is the specifier as written, unless it would lead elsewhere from
   * the bundle, as an alias does, or a dependency that only a bundled package has.
   */
  async leaveOutside(specifier: string, path: string): Promise<string> {
    if (isInPackages(path)) this.#outside.add(folderOf(path))
    // A build that is written outside the project gets an install of the project's packages.
    const from = isInside(process.cwd(), this.folder) ? this.folder : process.cwd()
    const folder = /^[@\w]/.test(specifier) && (await installed(nameIn(specifier), from))
    return folder && isInside(folder, path) ? specifier : relativeSpecifier(this.folder, path)
  }

  /** Whether the package of this file depends on the named one, directly or not. */
  async uses(path: string, name: string): Promise<boolean> {
    const folder = folderOf(path)
    if (!this.#dependencies.has(folder)) this.#dependencies.set(folder, dependenciesOf(folder))
    return (await this.#dependencies.get(folder))?.has(name) ?? false
  }

  async isUsedOutside(name: string): Promise<boolean> {
    const answers = await Promise.all([...this.#outside].map((folder) => this.uses(folder, name)))
    return this.needed.includes(name) || answers.includes(true)
  }
}

async function installed(name: string, from: string): Promise<string | undefined> {
  const folder = await packageFolder(name, join(from, 'package.json'))
  // Yarn's Plug'n'Play tells a package's instances apart by paths that are not real.
  return folder && (process.versions.pnp || !existsSync(folder) ? folder : realpathSync.native(folder))
}

async function dependenciesOf(start: string): Promise<Set<string>> {
  const names = new Set<string>()
  const folders = new Set([start])
  // A set's loop also visits what is added on the way.
  for (const folder of folders) {
    const info = readPackageInfo(join(folder, 'package.json'))
    const wanted = { ...info?.dependencies, ...info?.optionalDependencies, ...info?.peerDependencies }
    for (const name of Object.keys(wanted)) {
      names.add(name)
      const found = await installed(name, folder)
      if (found) folders.add(found)
    }
  }
  return names
}
