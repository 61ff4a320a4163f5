/**
 * A row costs a client a few bytes, and may cost the page a select of 5,000 options. So where a form has far more rows than
 * it began with, they are first drawn a few at a time, and counted against a bound.
 */
import { isRecord } from '../../base/values.js'
import type { Command } from '../../commands/command.js'
import { partOf } from '../../input/as-text.js'
import type { Form } from '../context.js'
import { FormField } from '../form-field.js'
import type { PageForms } from './page-forms.js'

const ROWS_AT_A_TIME = 25
/** Of the HTML that the rows beyond the initial ones make. */
const MAX_LENGTH = 16 * 1024 * 1024

export function areTooMany(forms: PageForms, draw: (forms: PageForms) => string): boolean {
  if (!forms.mayHoldMuch) return false
  const count = Math.max(0, ...forms.filled().map(([form, command]) => within(0, 0, form, command).count))
  if (count <= ROWS_AT_A_TIME) return false
  const lengthOf = (from: number, to: number) =>
    draw(forms.again((form, command) => within(from, to, form, command).form)).length
  const without = lengthOf(0, 0)
  let length = 0
  for (let from = 0; from < count && length <= MAX_LENGTH; from += ROWS_AT_A_TIME) {
    length += lengthOf(from, from + ROWS_AT_A_TIME) - without
  }
  return length > MAX_LENGTH
}

/** Numbers the extra rows at any depth, and gives the form with only those in this range. To `{{#each}}`, any key is a row. */
export function within(
  from: number,
  to: number,
  form: Form,
  command: Command | undefined,
): { form: Form; count: number } {
  let count = 0
  function narrow(value: unknown, initial: unknown, field: FormField): unknown {
    const isList = Array.isArray(value)
    if (value === initial || !(isList || (isRecord(value) && value.constructor === Object))) return value
    const entries = Object.entries(value).flatMap(([key, item]) => {
      const [first, before] = [count, partOf(initial, key)]
      const isRow =
        isList || (field.parent !== undefined && !field.shape?.fields.has(key)) || !field.shape?.fields.size
      if (isRow && before === undefined) count++
      const part = narrow(item, before, field.child(key))
      return !isRow || (first < Math.min(count, to) && count > from) ? [[key, part] as const] : []
    })
    return isList ? entries.map(([, part]) => part) : Object.fromEntries(entries)
  }
  const values = narrow(form.state.values, form.initial?.values, FormField.of(command?.input)) as object
  return { form: { ...form, state: { ...form.state, values } }, count }
}
