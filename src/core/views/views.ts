import type { Helpers } from './engine.js'
import type { Template } from './template.js'
import type { ViewSet } from './view-set.js'

/** Lets `front-command dev` follow a rendering line by line. */
export interface ViewProbe {
  instrument(template: Template, helpers: Helpers): void
  helpers: Helpers
}

/** The views folder, and the same seen through each of its `themes/<name>/`. */
export class Views {
  constructor(
    readonly base: ViewSet,
    readonly themes: ReadonlyMap<string, ViewSet>,
  ) {}

  /** A theme without a folder overrides nothing. */
  themed(name: string | undefined): ViewSet {
    return (name && this.themes.get(name)) || this.base
  }
}
