/** `rowsFor`, and the buttons that show a form again: `addRow`, `removeRow` and `refreshForm`. */
import Handlebars from 'handlebars'
import { FrontError } from '../../base/front-error.js'
import { isFromHtmx } from '../../http/htmx.js'
import type { FormField } from '../form-field.js'
import { type RowButton, ROWS_FIELD, writeRowButton } from '../hidden-fields.js'
import { labelOf } from '../labels.js'
import { NEW_ROW } from '../manifest.js'
import { queryString } from '../../commands/url-for.js'
import { splitAction } from './action.js'
import { captionOf, forHtmx } from './buttons.js'
import { errorMarkup, takeMessage } from './errors.js'
import { type HelperOptions, subjectOf } from './helper-options.js'
import { type Attributes, element } from './markup.js'
import type { OpenForm } from './open-form.js'
import { scan } from './scan.js'

const itemsIn = (value: unknown): unknown[] =>
  Array.isArray(value) || value instanceof Set ? [...value] : []

/** The list's rows. A form that is new has as many empty ones as the schema asks for. */
function rowsOf(form: OpenForm, list: FormField): unknown[] {
  const rows = itemsIn(form.valueOf(list))
  const isNew = !form.showsTyped || form.isInAddedRow(list)
  const least = isNew ? (list.shape?.bound('minimum') ?? 0) : 0
  return [...rows, ...Array.from({ length: least - rows.length })]
}

/** `{{#rowsFor "guests"}}{{inputFor "name"}}{{/rowsFor}}`. The model stays the same inside, and `@row` is the row's values. */
export function rowsFor(this: unknown, ...args: unknown[]): string {
  const { field: list, form, options } = subjectOf(args)
  const { fn, inverse, data } = options
  if (!fn) {
    throw new FrontError('FC_TEMPLATE_FAILED', 'rowsFor is a block. Write {{#rowsFor "list"}}…{{/rowsFor}}.')
  }
  const rows = rowsOf(form, list)
  const stored = itemsIn(list.valueIn(form.initial?.values)).length
  const { focus, rows: origins } = form.resent ?? {}
  const showsStored = !form.resent || list.valueIn(form.state.values) === undefined
  const label = form.inRow(labelOf(list, form.context.language))
  form.lists.set(list.name, list)
  form.labels.set(list.name, { label, isLinked: false })

  const outer = form.row
  const html = rows.map((row, index) => {
    const field = list.child(String(index))
    const { name } = field
    form.row = { field, label: `${label} ${index + 1}`, count: rows.length }
    form.rows.set(name, origins?.get(name) ?? (showsStored && index < stored ? index : NEW_ROW))
    const frame = { ...data, _parent: data, index, first: index === 0, last: index === rows.length - 1 }
    const content = String(fn(this, { data: Object.assign(frame, { row }) }))
    if (form.errorOf(name) && !form.labels.has(name)) {
      form.labels.set(name, { label: form.row.label, isLinked: false })
    }
    const error = form.resent?.conflicts?.has(name) ? takeMessage(name, form) : undefined
    if (error) return withError(content, errorMarkup(form.idOf(field), error))
    return focus?.row === name ? withFocus(content) : content
  })
  form.row = outer
  return rows.length > 0 ? html.join('') : (inverse?.(this) ?? '')
}

const firstControlIn = (html: string) =>
  scan(html).tags.find(({ state, isButton, type }) => state === 'active' && !isButton && type !== 'hidden')

function withFocus(html: string): string {
  const at = firstControlIn(html)?.nameEnd
  return at === undefined ? html : `${html.slice(0, at)} autofocus${html.slice(at)}`
}

/** A row may be a `<tr>` or an `<li>`, so its error goes inside it. */
function withError(html: string, error: string): string {
  const at = firstControlIn(html)?.start ?? 0
  return html.slice(0, at) + error + html.slice(at)
}

/** `{{addRow "guests" label="Add a guest"}}`. It is also where the error of the list as a whole shows. */
export function addRow(this: unknown, ...args: unknown[]): Handlebars.SafeString {
  const { field, form, options } = subjectOf(args)
  const { name } = field
  const id = form.idOf(field)
  const error = form.state.errors[name] === undefined ? undefined : takeMessage(name, form)
  const attributes = {
    disabled: rowsOf(form, field).length >= (field.shape?.bound('maximum') ?? Infinity),
    // The button that was pressed is gone, and the top of the page is far away.
    autofocus: form.resent?.focus?.list === name && !form.wasRefused,
    'aria-describedby': error && `${id}-error`,
  }
  return new Handlebars.SafeString(
    errorMarkup(id, error) + rowButton(this, form, options, { action: 'add', name }, attributes),
  )
}

/** `{{removeRow}}`, within `rowsFor`. */
export function removeRow(this: unknown, ...args: unknown[]): Handlebars.SafeString {
  const options = args.pop() as HelperOptions
  const form = options.data._rendering.forms.current
  if (!form?.row) throw new FrontError('FC_TEMPLATE_FAILED', 'removeRow must stand inside {{#rowsFor}}.')
  const { field, count } = form.row
  const disabled = count <= (field.parent?.shape?.bound('minimum') ?? 0)
  return new Handlebars.SafeString(
    rowButton(this, form, options, { action: 'remove', name: field.name }, { disabled }),
  )
}

/** `{{refreshForm label="Show its regions"}}`. With an `hx-trigger`, htmx presses it, as when a select changes. */
export function refreshForm(this: unknown, ...args: unknown[]): Handlebars.SafeString {
  const options = args.pop() as HelperOptions
  const { forms } = options.data._rendering
  const form = forms.current ?? forms.open(forms.context.running)
  const name = String(form.rowButtons + 1)
  const attributes: Attributes = {
    // htmx leaves the focus where it was.
    autofocus: form.resent?.focus?.refresh === name && !isFromHtmx(form.context.request),
  }
  if (options.hash['hx-trigger']) {
    // The query would outrank what is typed, and the fields below this button are not known yet.
    const { path, query } = splitAction(
      form.address,
      { has: (key) => form.fields.at(key).shape !== undefined },
      form,
    )
    Object.assign(
      attributes,
      forHtmx(form, form.command, form.isQuery ? 'hx-get' : 'hx-post', path + queryString(query)),
    )
  }
  return new Handlebars.SafeString(rowButton(this, form, options, { action: 'refresh', name }, attributes))
}

const BUTTONS = {
  add: { helper: 'addRow', class: 'add-row' },
  remove: { helper: 'removeRow', class: 'remove-row' },
  refresh: { helper: 'refreshForm', class: 'refresh-form' },
}

function rowButton(
  model: unknown,
  form: OpenForm,
  options: HelperOptions,
  button: RowButton,
  attributes: Attributes,
): string {
  const { command, context } = form
  const { helper, class: className } = BUTTONS[button.action]
  if (!command.form) {
    throw new FrontError(
      'FC_TEMPLATE_FAILED',
      `${helper} shows the form again, so ${command.label} needs the option "form".`,
    )
  }
  form.rowButtons++
  const own = {
    type: 'submit',
    class: className,
    name: ROWS_FIELD,
    value: writeRowButton(button),
    formnovalidate: true,
  }
  const caption = captionOf(model, options, context.t(`front.${helper}`))
  const { disabled } = options.hash
  return element(
    'button',
    { ...own, ...attributes, ...options.hash, disabled: attributes.disabled || disabled, label: undefined },
    caption,
  )
}
