/** `rowsFor`, `addRow` and `removeRow`. */
import Handlebars from 'handlebars'
import { FrontError } from '../../base/front-error.js'
import { valueAt } from '../../input/as-text.js'
import { childName } from '../../input/field-names.js'
import { type RowButton, ROWS_FIELD, writeRowButton } from '../hidden-fields.js'
import { labelOf } from '../labels.js'
import { NEW_ROW } from '../manifest.js'
import type { OpenForm } from './open-form.js'
import { captionOf } from './buttons.js'
import { errorMarkup, takeMessage } from './errors.js'
import { type Data, type HelperOptions, subjectOf } from './helper-options.js'
import { type Attributes, element } from './markup.js'
import { controlsIn, isButton, typeOfTag } from './scan.js'

const itemsIn = (value: unknown): unknown[] =>
  Array.isArray(value) || value instanceof Set ? [...value] : []

/** The list's rows. A form that is new has as many empty ones as the schema asks for. */
function rowsOf(form: OpenForm, list: string): unknown[] {
  const rows = itemsIn(form.valueOf(list))
  const isNew = !form.showsTyped || form.isInAddedRow(list)
  const least = isNew ? (form.shapeOf(list)?.bound('minimum') ?? 0) : 0
  return [...rows, ...Array.from({ length: least - rows.length })]
}

/** `{{#rowsFor "guests"}}{{inputFor "name"}}{{/rowsFor}}`. The model stays the same inside, and `@row` is the row's values. */
export function rowsFor(this: unknown, ...args: unknown[]): string {
  const { name: list, form, options } = subjectOf(args)
  const { fn, inverse, data } = options
  if (!fn) {
    throw new FrontError('FC_TEMPLATE_FAILED', 'rowsFor is a block. Write {{#rowsFor "list"}}…{{/rowsFor}}.')
  }
  const rows = rowsOf(form, list)
  const stored = itemsIn(valueAt(form.first?.values, list)).length
  const { focus, rows: origins } = form.resent ?? {}
  form.lists.add(list)
  const label = form.inRow(labelOf(list, form.shapeOf(list), form.context.language))
  form.ownLabels.set(list, label)

  const outer = form.row
  const html = rows.map((row, index) => {
    const name = childName(list, index)
    form.row = { name, label: `${label} ${index + 1}`, list, count: rows.length }
    form.rows.set(name, origins?.get(name) ?? (!form.resent && index < stored ? index : NEW_ROW))
    const frame = { index, first: index === 0, last: index === rows.length - 1, row }
    const content = fn(this, { data: Object.assign(Handlebars.createFrame(data) as Data, frame) })
    return focus && 'row' in focus && focus.row === name ? withFocus(content) : content
  })
  form.row = outer
  return rows.length > 0 ? html.join('') : (inverse?.(this) ?? '')
}

function withFocus(html: string): string {
  const first = controlsIn(html).find(
    (tag) => !tag.isDisabled && !isButton(tag) && typeOfTag(tag) !== 'hidden',
  )
  return first ? `${html.slice(0, first.nameEnd)} autofocus${html.slice(first.nameEnd)}` : html
}

/** `{{addRow "guests" label="Add a guest"}}`. It is also where the error of the list as a whole shows. */
export function addRow(this: unknown, ...args: unknown[]): Handlebars.SafeString {
  const { name, form, options } = subjectOf(args)
  const focus = form.resent?.focus
  const id = form.idOf(name)
  const error =
    form.state.errors[name] === undefined ? undefined : takeMessage(name, form, options.data._rendering.forms)
  const attributes = {
    disabled: rowsOf(form, name).length >= (form.shapeOf(name)?.bound('maximum') ?? Infinity),
    // The button that was pressed is gone, and the top of the page is far away.
    autofocus: focus !== undefined && 'list' in focus && focus.list === name && !form.wasRefused,
    'aria-describedby': error && `${id}-error`,
  }
  const button = rowButton(this, form, options, { action: 'add', name }, attributes)
  return new Handlebars.SafeString(errorMarkup(id, error) + button)
}

/** `{{removeRow}}`, within `rowsFor`. */
export function removeRow(this: unknown, ...args: unknown[]): Handlebars.SafeString {
  const options = args.pop() as HelperOptions
  const form = options.data._rendering.forms.current
  if (!form?.row) throw new FrontError('FC_TEMPLATE_FAILED', 'removeRow must stand inside {{#rowsFor}}.')
  const { name, list, count } = form.row
  const disabled = count <= (form.shapeOf(list)?.bound('minimum') ?? 0)
  return new Handlebars.SafeString(rowButton(this, form, options, { action: 'remove', name }, { disabled }))
}

function rowButton(
  model: unknown,
  form: OpenForm,
  options: HelperOptions,
  button: RowButton,
  attributes: Attributes,
): string {
  const { command, context } = form
  if (!command.form) {
    throw new FrontError(
      'FC_TEMPLATE_FAILED',
      `${button.action}Row shows the form again, so ${command.label} needs the option "form".`,
    )
  }
  form.hasOtherButtons = true
  const own = {
    type: 'submit',
    class: `${button.action}-row`,
    name: ROWS_FIELD,
    value: writeRowButton(button),
    formnovalidate: true,
  }
  const caption = captionOf(model, options, context.t(`front.${button.action}Row`))
  const { disabled } = options.hash
  return element(
    'button',
    { ...own, ...attributes, ...options.hash, disabled: attributes.disabled || disabled, label: undefined },
    caption,
  )
}
