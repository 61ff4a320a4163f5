import type { FormField } from '../form-field.js'
import type { Attributes } from './markup.js'
import type { OpenForm } from './open-form.js'
import type { Offered } from './widgets.js'

/** All that `inputFor` has worked out about one field. */
export interface FieldToDraw {
  form: OpenForm
  field: FormField
  /** For the field's class and partial. A `number` may be drawn as a text input. */
  type: string
  attributes: Attributes & { id: string }
  label: string
  hint: unknown
  /** For the partial alone. */
  args: Attributes
  offered: Offered | undefined
  /** The form's value, and the one that the template gave. */
  value: unknown
  givenValue: unknown
  decimals: number
}
