import type { Helpers } from './rendering.js'
import type { Template } from './template.js'
import type { ViewSet } from './view-set.js'

/** Lets `front-command dev` follow a rendering line by line. */
export interface ViewProbe {
  instrument(template: Template, helpers: Helpers): void
  helpers: Helpers
}

/** The views folder, and the same seen through each of its `themes/<name>/`. */
export class Views {
  /** What the templates may pass to `asset`. */
  readonly assetNames: readonly string[]

  constructor(
    readonly base: ViewSet,
    readonly themes: ReadonlyMap<string, ViewSet>,
  ) {
    const facts = [base, ...themes.values()].flatMap((set) =>
      [...set.templates.values()].map((one) => one.facts),
    )
    const usesAssets = facts.some(({ calls }) => calls.some(({ name }) => name === 'asset'))
    this.assetNames = usesAssets ? [...new Set(facts.flatMap(({ paths }) => paths))] : []
  }

  /** A theme without a folder overrides nothing. */
  themed(name: string | undefined): ViewSet {
    return (name && this.themes.get(name)) || this.base
  }
}
