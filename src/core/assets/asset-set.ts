import picomatch from 'picomatch'
import type { Query } from '../api/context.js'
import { type FileOutcome, outcome } from '../api/outcomes.js'
import { didYouMean, FrontError } from '../base/front-error.js'
import { Asset, type Version } from './asset.js'

const MAX_HELD_BYTES = 16 * 1024 * 1024
const FOR_GOOD = 'public, max-age=31536000, immutable'
/** Any other `?v=` is the application's own. */
const FINGERPRINT = /^[\w-]{22}$/

/** A static file that is answered from memory. */
export interface HeldFileOutcome extends FileOutcome {
  type: string
  held: Version & { bytes: Buffer }
}

export const isHeld = (file: FileOutcome): file is HeldFileOutcome => 'held' in file

/** The files of `public/` and of the config's `assets`, by their decoded paths in a URL. */
export class AssetSet {
  readonly #assets: ReadonlyMap<string, Asset>

  constructor(pathsOnDisk: Iterable<readonly [string, string]> = [], immutable: readonly string[] = []) {
    const isImmutable = picomatch([...immutable])
    const budget = { bytes: MAX_HELD_BYTES }
    this.#assets = new Map(
      [...pathsOnDisk].map(([name, path]) => [name, new Asset(path, budget, isImmutable(name))]),
    )
  }

  get names(): string[] {
    return [...this.#assets.keys()]
  }

  find(name: string): Asset | undefined {
    return this.#assets.get(name)
  }

  /**
   * The fingerprint goes in the query, so that a relative `url()` or `import` in the file still finds its neighbour.
   * `who` is the view or command, for the message if there is no such file.
   */
  addressOf(name: string, who: string): string {
    const file = this.#fileOf(name)
    const asset = this.#assets.get(file)
    // A bundle's chunks import it by its bare name, and a module with two addresses would run twice.
    if (asset?.isImmutable) return encodePath(file) + name.slice(file.length)
    const fingerprint = asset?.fingerprint
    if (fingerprint) return `${encodePath(file)}?v=${fingerprint}${name.slice(file.length)}`
    const others = [...this.#assets.keys()].filter((other) => other !== file)
    throw new FrontError(
      'FC_ASSET_NOT_FOUND',
      `${who} names the asset "${name}", but neither the public folder nor the config's "assets" has it.${didYouMean(file, others)}`,
    )
  }

  fingerprintsOf(names: readonly string[]): (string | undefined)[] {
    return names.map((name) => this.#assets.get(this.#fileOf(name))?.fingerprint)
  }

  /** A sprite is named as `/icons.svg#menu`. */
  #fileOf(name: string): string {
    return this.#assets.has(name) ? name : name.replace(/#[^#]*$/, '')
  }
}

/** The answer to a request for a static file. */
export function assetOutcome(asset: Asset, { v }: Query): FileOutcome | HeldFileOutcome {
  const asked = typeof v === 'string' && FINGERPRINT.test(v) ? v : undefined
  const version = asset.current(asked !== undefined)
  const { path: source, type } = asset
  const headers = { 'cache-control': asset.isImmutable ? FOR_GOOD : policyFor(asked, version) }
  if (!version?.bytes) return outcome({ kind: 'file' as const, source, type, inline: true }, { headers })
  return { kind: 'file', source, type, held: version as HeldFileOutcome['held'], headers, cookies: {} }
}

function policyFor(asked: string | undefined, version: Version | undefined): string {
  if (asked === undefined) return 'public, no-cache'
  // In a rolling deploy, a page may ask a machine of the other release. It gets that machine's file, with `no-store`.
  return asked === version?.fingerprint ? FOR_GOOD : 'no-store'
}

function encodePath(path: string): string {
  return /^[\w./-]*$/.test(path) ? path : path.split('/').map(encodeURIComponent).join('/')
}
