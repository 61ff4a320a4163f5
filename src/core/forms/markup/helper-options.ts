import type { PageForms } from '../page-forms.js'

/** What the form helpers need of a template's data. */
export interface Data {
  _scope: {
    readonly forms: PageForms
    /** Draws with a partial of the application's, where it has one by that name. */
    drawWith?(partial: string, context: () => object, data: Data): string | undefined
  }
  /** Set in a layout. */
  body?: string
}

/** The last argument of every helper. */
export interface HelperOptions {
  hash: Record<string, unknown>
  data: Data
  fn?: (model: unknown, options?: { data: Data }) => string
}
