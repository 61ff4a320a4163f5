/** Draws a control with all that stands around it: by the application's `forms/field` partial, or in our own markup. */
import Handlebars from 'handlebars'
import { isFromHtmx } from '../../http/htmx.js'
import { errorMarkup, takeMessage } from './errors.js'
import { CHECKBOX_FIELD, DISABLED_FIELD, SECRET_FIELD } from '../hidden-fields.js'
import { sentFor, textsOf } from '../../input/as-text.js'
import type { Shape } from '../../input/shape.js'
import { PASSWORD_NAME } from '../sent/typed-values.js'
import { escapeHtml } from '../../base/escape.js'
import type { Data, HelperOptions } from './helper-options.js'
import { checkbox, choiceGroup, choicesOf, type Part, select, textControl, textGroup } from './widgets.js'
import { type Attributes, element, isSet, tag } from './markup.js'
import type { OpenForm } from './open-form.js'

export interface Field {
  form: OpenForm
  name: string
  shape: Shape | undefined
  /** For the field's class and partial. A `number` may be drawn as a text input. */
  type: string
  attributes: Attributes & { id: string }
  label: string
  hint: unknown
  options: unknown
  /** The form's value, and the one that the template gave. */
  value: unknown
  givenValue: unknown
}

/** One control, several under one label, or `choices` with a label each. */
interface Controls {
  control: Part['control']
  choices?: Part[]
  isGroup: boolean
}

export function fieldMarkup(field: Field, data: Data): string {
  const controls = controlsOf(field)
  const error = takeMessage(field.name, field.form, data._rendering.forms)
  const companions = companionsOf(field) + lateCheckbox(field)
  const drawn = data._rendering.drawWith?.('forms/field', () => partialContext(field, controls, error), data)
  return drawn === undefined ? ownMarkup(field, controls, error, companions) : companions + drawn
}

function controlsOf({
  form,
  name,
  shape,
  type,
  attributes,
  label,
  options,
  value,
  givenValue,
}: Field): Controls {
  const isList = shape?.kind === 'list'
  if (type === 'radio' || (type === 'checkbox' && (options !== undefined || isList))) {
    const choices = choiceGroup(attributes, choicesOf(options, shape, value), value)
    return {
      isGroup: true,
      choices,
      control: (added) => choices.map((choice) => choiceMarkup(choice, added)).join(''),
    }
  }
  const isGroup = isList && type !== 'select' && type !== 'file'
  function control(added?: Attributes): string {
    const all = added ? { ...attributes, ...added } : attributes
    if (isGroup) return textGroup(all, label, value, form.context)
    if (type === 'checkbox') {
      return checkbox(all, form.valueOf(name, undefined, isSet(all.disabled)), shape, givenValue)
    }
    return type === 'select'
      ? select(all, choicesOf(options, shape, value), value)
      : textControl(all, value, form.context, shape?.kind === 'number')
  }
  return { isGroup, control }
}

/** The hidden fields that say what a browser does not. */
function companionsOf({ form, name, shape, type, attributes, value }: Field): string {
  const { disabled, multiple } = attributes
  const hidden = (field: string, text: string) =>
    tag('input', { type: 'hidden', name: field, value: text, form: attributes.form })
  if (isSet(disabled)) {
    // A row may be moved or renumbered, so its name would find another row's value.
    const isInRow = name.includes('[') && value !== undefined && type !== 'password' && type !== 'file'
    // A search changes nothing, so there too the value itself may travel.
    if (!form.isQuery && !isInRow) return hidden(DISABLED_FIELD, name)
    if (type === 'password') return ''
    const texts = isInRow && shape ? sentFor(value, shape) : textsOf(value)
    return texts.map((text) => hidden(name, text)).join('')
  }
  if (type === 'password') return PASSWORD_NAME.test(name) ? '' : hidden(SECRET_FIELD, name)
  // Unanswered radio buttons send nothing, which would pass for an unticked checkbox.
  if (type === 'radio' && shape?.isYesOrNo) return hidden(name, '')
  const unticked = type === 'checkbox' || multiple ? form.untickedValueOf(name) : undefined
  return unticked === undefined ? '' : hidden(name, unticked)
}

/** A checkbox that htmx or Turbo puts into a form is not in that form's manifest, and would pass for no control when unticked. */
function lateCheckbox({ form, name, type, attributes }: Field): string {
  const { request } = form.context
  const mayBeSilent =
    (type === 'checkbox' || attributes.multiple === true) && type !== 'file' && !isSet(attributes.disabled)
  const isLate = !form.attributes && (isFromHtmx(request) || request.headers['turbo-frame'] !== undefined)
  return mayBeSilent && isLate
    ? tag('input', { type: 'hidden', name: CHECKBOX_FIELD, value: name, form: attributes.form })
    : ''
}

function ownMarkup(
  { form, name, type, attributes: { id }, label, hint }: Field,
  { control, isGroup }: Controls,
  error: string | undefined,
  companions: string,
): string {
  const wrapper = { class: `field field-${type}${form.errorOf(name) ? ' field-invalid' : ''}` }
  const notes =
    (hint ? element('p', { class: 'field-hint', id: `${id}-hint` }, escapeHtml(hint)) : '') +
    errorMarkup(id, error)
  if (isGroup) {
    return element(
      'fieldset',
      wrapper,
      element('legend', {}, escapeHtml(label)) + notes + companions + control(),
    )
  }
  const caption = element('label', { for: id }, escapeHtml(label)) + notes
  return element(
    'div',
    wrapper,
    companions + (type === 'checkbox' ? control() + caption : caption + control()),
  )
}

function choiceMarkup({ id, label, control }: Part, added: Attributes | undefined): string {
  return element(
    'div',
    { class: 'field-choice' },
    control(added) + element('label', { for: id }, escapeHtml(label)),
  )
}

function partialContext(
  { form, name, type, attributes, label, hint }: Field,
  { control, choices, isGroup }: Controls,
  error: string | undefined,
): object {
  const { id, required } = attributes
  /** `{{control class="a" invalidClass="b"}}`. Its classes join those that the view gave to `inputFor`. */
  const asHelper = (draw: Part['control']) => (options?: HelperOptions) => {
    const { class: added, invalidClass, ...others } = options?.hash ?? {}
    const classes = [added, attributes.class, form.errorOf(name) && invalidClass].filter(Boolean)
    return new Handlebars.SafeString(draw({ ...others, class: classes.join(' ') || undefined }))
  }
  return {
    name,
    id,
    type,
    label,
    hint,
    error,
    isGroup,
    required: isSet(required),
    control: asHelper(control),
    choices: choices?.map((choice) => ({ ...choice, control: asHelper(choice.control) })),
  }
}
