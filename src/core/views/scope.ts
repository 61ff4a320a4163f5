import type { Exchange } from '../exchange/exchange.js'
import type { OpenForm } from './forms/open-form.js'

/** A form as `@form` shows it. */
export interface FormState {
  values: object
  errors: Record<string, string>
  token?: string
}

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
  formCount = 0

  constructor(
    readonly exchange: Exchange,
    readonly form?: FormState,
  ) {}

  data(model: object): Data {
    const { user, locale, input, request, command, state } = this.exchange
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
  fn?: (context: unknown) => string
  inverse?: (context: unknown) => string
}

export type Render = (context: unknown, data: Data) => string
