import { PageForms } from '../forms/page/index.js'
import type { PageContext } from './page-context.js'

/** The data variables of a template. */
export interface Data {
  root: unknown
  /** For helpers. It travels with the data, so that overlapping requests share nothing. */
  _rendering: Rendering
  body?: string
  [name: string]: unknown
}

/** What one rendering of a page knows and collects. */
export class Rendering {
  flash: Record<string, unknown> | undefined
  /** `@nonce`, which is made only for a page that names it. */
  nonce: string | undefined
  /** What `contentFor` and `fragment` blocks have rendered. */
  sections: Map<string, string> | undefined
  fragments: Map<string, string> | undefined
  /** Draws with a partial of the application's, where it has one by that name. */
  drawWith: ((partial: string, context: () => object, data: Data) => string | undefined) | undefined

  constructor(
    readonly context: PageContext,
    readonly forms = new PageForms(context),
  ) {}

  data(model: object): Data {
    const { user, locale, input, request, command, state, record, scope } = this.context
    return {
      root: model,
      user,
      flash: this.flash,
      locale,
      input,
      state,
      form: this.forms.own,
      record,
      scope,
      notice: this.forms.notice,
      url: request.url,
      command: command?.name,
      _rendering: this,
      // Set later. V8 copies an object quickly only if the copy needs no further keys.
      body: undefined,
      _parent: undefined,
      key: undefined,
      index: undefined,
      first: undefined,
      last: undefined,
    }
  }
}

/** The last argument of every helper. */
export interface HelperOptions {
  hash: Record<string, unknown>
  data: Data
  lookupProperty: (model: unknown, name: string) => unknown
  fn?: (model: unknown) => string
  inverse?: (model: unknown) => string
}

export type Helpers = Record<string, (...args: never[]) => unknown>

export type Render = (model: unknown, data: Data) => string
