import type { Command } from '../commands/command.js'
import { OpenForm } from './forms/open-form.js'
import type { FormState, PageContext } from './page-context.js'

/** The data variables of a template. */
export interface Data {
  root: unknown
  /** For helpers. It travels with the data, so that overlapping requests share nothing. */
  _scope: Scope
  body?: string
  [name: string]: unknown
}

/** What one rendering of a page knows and collects. */
export class Scope {
  flash: Record<string, unknown> | undefined
  newToken: (() => string) | undefined
  /** What `contentFor` and `fragment` blocks have rendered. */
  sections: Map<string, string> | undefined
  fragments: Map<string, string> | undefined
  openForm: OpenForm | undefined
  #otherForms = 0

  constructor(
    readonly context: PageContext,
    readonly form?: FormState,
  ) {}

  /** Makes a command's form the one that fields belong to. */
  open(command: Command): OpenForm {
    // Another command's form on this page must not show this one's values and errors.
    const state = command === this.context.running ? this.form : undefined
    const idPrefix = state ? 'field' : `form${++this.#otherForms}`
    return (this.openForm = new OpenForm(this.context, command, state, idPrefix))
  }

  data(model: object): Data {
    const { user, locale, input, request, command, state } = this.context
    return {
      root: model,
      user,
      flash: this.flash,
      locale,
      input,
      state,
      form: this.form,
      url: request.url,
      command: command?.name,
      _scope: this,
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

export type Render = (model: unknown, data: Data) => string
