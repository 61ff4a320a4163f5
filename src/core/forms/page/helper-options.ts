import type { FormField } from '../form-field.js'
import type { OpenForm } from './open-form.js'
import type { PageForms } from './page-forms.js'

/** What the form helpers need of a template's data. */
export interface Data {
  _rendering: {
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
  inverse?: (model: unknown) => string
}

/** The field that a helper's arguments name, and its form. `"items" @index "name"` names `items[0].name`. */
export function subjectOf(args: unknown[]): { field: FormField; form: OpenForm; options: HelperOptions } {
  const options = args.pop() as HelperOptions
  const { forms } = options.data._rendering
  const form = forms.current ?? forms.open(forms.context.running)
  let field = form.fieldOf(String(args[0]))
  for (let index = 1; index < args.length; index++) field = field.child(String(args[index]))
  return { field, form, options }
}
