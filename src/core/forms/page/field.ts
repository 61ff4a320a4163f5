/** Draws a control with all that stands around it: by the application's `forms/field` partial, or in our own markup. */
import Handlebars from 'handlebars'
import { escapeHtml } from '../../base/escape.js'
import { kindOf } from '../controls.js'
import type { Control } from '../drawing.js'
import { companionsOf, keptFilesOf } from './companions.js'
import { errorMarkup, takeMessage } from './errors.js'
import type { FieldToDraw } from './field-to-draw.js'
import type { Data, HelperOptions } from './helper-options.js'
import { type Attributes, element, isSet } from './markup.js'
import { checkbox, choiceGroup, type Part, select, textControl, textGroup } from './widgets.js'

/** One control, several under one label, or `choices` with a label each. */
interface Widget {
  control: Part['control']
  choices?: Part[]
  isGroup: boolean
}

export function fieldMarkup(toDraw: FieldToDraw, data: Data): string {
  const { form, field, attributes } = toDraw
  const widget = widgetOf(toDraw)
  const error = takeMessage(field.name, form)
  const companions = companionsOf(toDraw)
  const place = form.pieces.length
  const drawn = data._rendering.drawWith?.('forms/field', () => partialContext(toDraw, widget, error), data)
  if (drawn !== undefined) {
    form.pieces.splice(place, 0, { ...companions, attributes })
    return companions.html + drawn
  }
  const html = ownMarkup(toDraw, widget, error, companions.html)
  return form.wrote({
    html,
    controls: [controlOf(toDraw, attributes, html), ...companions.controls],
    attributes,
  })
}

function widgetOf({
  form,
  field,
  type,
  attributes,
  label,
  offered,
  value,
  givenValue,
  decimals,
}: FieldToDraw): Widget {
  const { shape } = field
  if (offered && type !== 'select') {
    const choices = choiceGroup(attributes, offered, value)
    const control = (added?: Attributes) => choices.map((choice) => choiceMarkup(choice, added)).join('')
    return { isGroup: true, choices, control }
  }
  const isGroup = shape?.kind === 'list' && type !== 'select' && type !== 'file'
  function control(added?: Attributes): string {
    const all = added ? { ...attributes, ...added } : attributes
    if (offered) return select(all, offered, value)
    if (isGroup) return textGroup(all, label, value, form.context)
    if (type === 'checkbox') {
      return checkbox(all, form.valueOf(field, undefined, isSet(all.disabled)), shape, givenValue)
    }
    const html = textControl(all, value, form.context, shape?.kind === 'number', decimals)
    return type === 'file' ? html + keptFilesOf(form, field, all.form) : html
  }
  return { isGroup, control }
}

/** A date control cannot show every value, and is then drawn as text. */
function controlOf(
  { field, type, offered, value }: FieldToDraw,
  attributes: Attributes,
  html: string,
): Control {
  const drawnType = offered || type === 'checkbox' ? type : String(attributes.type)
  const kind = kindOf(
    field,
    drawnType === 'date' && !html.includes(' type="date"') ? 'text' : drawnType,
    isSet(attributes.multiple),
  )
  const count = kind === 'checkbox' ? offered?.list.choices.length : undefined
  return {
    field,
    kind,
    state: isSet(attributes.disabled) ? 'disabled' : 'active',
    source: 'helper',
    value,
    count,
  }
}

function ownMarkup(
  { form, field, type, attributes: { id }, label, hint }: FieldToDraw,
  { control, isGroup }: Widget,
  error: string | undefined,
  companions: string,
): string {
  const classes = `class="field field-${escapeHtml(type)}${form.errorOf(field.name) ? ' field-invalid' : ''}"`
  const notes =
    (hint ? element('p', { class: 'field-hint', id: `${id}-hint` }, escapeHtml(hint)) : '') +
    errorMarkup(id, error)
  if (isGroup) {
    return `<fieldset ${classes}><legend>${escapeHtml(label)}</legend>${notes}${companions}${control()}</fieldset>`
  }
  const caption = element('label', { for: id }, escapeHtml(label)) + notes
  return `<div ${classes}>${companions}${type === 'checkbox' ? control() + caption : caption + control()}</div>`
}

function choiceMarkup({ id, label, control }: Part, added: Attributes | undefined): string {
  return element(
    'div',
    { class: 'field-choice' },
    control(added) + element('label', { for: id }, escapeHtml(label)),
  )
}

function partialContext(
  toDraw: FieldToDraw,
  { control, choices, isGroup }: Widget,
  error: string | undefined,
): object {
  const { form, field, type, attributes, label, hint, args } = toDraw
  const { name } = field
  /** `{{control class="a" invalidClass="b"}}`. Its classes join those that the view gave to `inputFor`. */
  const asHelper = (draw: Part['control']) => (options?: HelperOptions) => {
    const { class: added, invalidClass, ...others } = options?.hash ?? {}
    const classes = [added, attributes.class, form.errorOf(name) && invalidClass].filter(Boolean)
    const html = draw({ ...others, class: classes.join(' ') || undefined })
    const all = { ...attributes, ...others }
    return new Handlebars.SafeString(
      form.wrote({ html, controls: [controlOf(toDraw, all, html)], attributes: all }),
    )
  }
  return {
    name,
    id: attributes.id,
    type,
    label,
    hint,
    error,
    args,
    isGroup,
    required: isSet(attributes.required),
    control: asHelper(control),
    choices: choices?.map((choice) => ({ ...choice, control: asHelper(choice.control) })),
  }
}
