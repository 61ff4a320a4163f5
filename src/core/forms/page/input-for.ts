import Handlebars from 'handlebars'
import { escapeHtml } from '../../base/escape.js'
import { textOf, textsOf } from '../../input/as-text.js'
import { ChoiceList } from '../choices/choice-list.js'
import { kindOf } from '../controls.js'
import type { FormField } from '../form-field.js'
import { labelOf } from '../labels.js'
import { constraintsOf, numberAsText, typeOf } from './constraints.js'
import { errorMarkup, takeMessage } from './errors.js'
import { fieldMarkup } from './field.js'
import { type Data, subjectOf } from './helper-options.js'
import { type Attributes, isSet } from './markup.js'
import type { OpenForm } from './open-form.js'
import { type Offered, textControl } from './widgets.js'

const FOR_PARTIAL = 'field-'

/** A labelled control with its hint and its error. Named arguments that it does not know become attributes. */
export function inputFor(...given: unknown[]): Handlebars.SafeString {
  const { field, form, options } = subjectOf(given)
  const { hash, data } = options
  const { context } = form
  const { name, shape } = field
  const { own, args } = argumentsIn(hash)
  const isEditable = own.type !== 'hidden' && !isSet(own.readonly)
  if (isEditable && form.inPath.includes(name)) own.disabled ??= true
  // A page has one focus, and a row's button has moved it.
  if (form.resent?.focus) delete own.autofocus
  const held = form.valueOf(field, hash.value, isSet(own.disabled))
  const value = shape?.kind === 'date' ? dateOfLink(held) : held
  if (own.type === 'hidden') return new Handlebars.SafeString(hiddenControl(form, field, own, value))

  const hasOptions = hash.options !== undefined || form.command.options.choices?.[field.path] !== undefined
  // A control that was emptied stays the kind that it was.
  const sample = value === '' ? field.valueIn(form.initial?.values) : value
  const type = typeof own.type === 'string' ? own.type : typeOf(field, sample, hasOptions, context)
  const id = typeof own.id === 'string' ? form.rename(field, own.id) : form.idOf(field)
  const label = hash.label === undefined ? labelOf(field, context.language) : textOf(hash.label)
  const error = form.errorOf(name)
  const hint = hintOf(form, name, type, hash.hint)

  const attributes: Attributes & { id: string } = { type, id, name }
  Object.assign(attributes, constraintsOf(shape, type, context))
  if (own.type === undefined && type === 'number') {
    Object.assign(attributes, numberAsText(shape, value, context.language))
  }
  if (field.isInOptionalGroup || form.resent?.keptFiles?.has(name)) attributes.required = false
  if (error) attributes['aria-invalid'] = 'true'
  if (hint || error) {
    attributes['aria-describedby'] = [hint && `${id}-hint`, error && `${id}-error`].filter(Boolean).join(' ')
  }
  // A browser would fill in the visitor's own password, and their name in the control before it.
  if (type === 'password' && form.initial?.isOfRecord) attributes.autocomplete = 'new-password'
  Object.assign(attributes, own)

  form.hasFileInput ||= type === 'file'
  if (form.wasRefused) {
    form.labels.set(name, {
      label: field.name === form.row?.field.name ? form.row.label : form.inRow(label),
      isLinked: true,
    })
  }
  if (hash.label !== undefined) form.givenLabels.set(field.pattern, label)
  const isChoice =
    type === 'select' || type === 'radio' || (type === 'checkbox' && (hasOptions || shape?.kind === 'list'))
  const offered = isChoice ? offeredBy(form, field, hash.options, value, data) : undefined
  if (offered && hasOptions && form.resent?.conflicts?.size) form.offers.set(field.pattern, offered.list)
  const decimals = Number(hash.decimals ?? 0)
  const givenValue = hash.value
  return new Handlebars.SafeString(
    fieldMarkup(
      { form, field, type, attributes, label, hint, args, offered, value, givenValue, decimals },
      data,
    ),
  )
}

/** The control's attributes, and the arguments for the partial `forms/field`. */
function argumentsIn(hash: Attributes): { own: Attributes; args: Attributes } {
  const [own, args]: [Attributes, Attributes] = [{}, {}]
  for (const key in hash) {
    if (key.startsWith(FOR_PARTIAL)) args[key.slice(FOR_PARTIAL.length)] = hash[key]
    else if (!['label', 'hint', 'options', 'value', 'decimals'].includes(key)) own[key] = hash[key]
  }
  return { own, args }
}

function hiddenControl(form: OpenForm, field: FormField, own: Attributes, value: unknown): string {
  const attributes = { type: 'hidden', name: field.name, ...own }
  const html = [value]
    .flat()
    .map((item) => textControl(attributes, item, form.context))
    .join('')
  const state = isSet(own.disabled) ? 'disabled' : 'active'
  const control = { field, kind: kindOf(field, 'hidden', false), state, source: 'helper', value } as const
  return form.wrote({ html, controls: [control], attributes })
}

/** A stored value that is no longer offered must not vanish when the form is saved. With `choices`, no other value is added. */
function offeredBy(form: OpenForm, field: FormField, options: unknown, value: unknown, data: Data): Offered {
  const { language } = form.context
  const offer = form.choices?.byPath.get(field.path)
  const isDeclared = form.command.options.choices?.[field.path] !== undefined
  // While the choices are not loaded, one stands for them all.
  if (isDeclared && !offer && (!options || data._rendering.forms.isRehearsal)) {
    return { list: new ChoiceList([''], field, language), added: [] }
  }
  const list = offer && !options ? offer.list : form.listOf((options as object | null) ?? undefined, field)
  const item = field.shape?.kind === 'list' ? field.shape.child('0') : field.shape
  const mayBeAdded = (text: string) =>
    offer ? offer.stored.has(text) || offer.list.has(text) : options && item?.kind !== 'boolean'
  const texts = [...new Set(textsOf(value))].filter(
    (text) => text !== '' && !list.has(text) && mayBeAdded(text),
  )
  return { list, added: texts.map((text) => list.choiceOf(text)) }
}

function hintOf(form: OpenForm, name: string, type: string, given: unknown): unknown {
  const { context } = form
  if (type === 'file' && form.hasLostFile(name)) return context.t('front.chooseFileAgain')
  if (type !== 'datetime-local' || context.settings.timeZone === undefined) return given
  const zone = context.t('front.timeZone', { zone: context.timeZone.replaceAll('_', ' ') })
  return given ? new Handlebars.SafeString(`${escapeHtml(given)} ${escapeHtml(zone)}`) : zone
}

/** `urlFor` writes a date as full ISO text, which no date control takes. */
function dateOfLink(value: unknown): unknown {
  return typeof value === 'string' && new Date(value).toJSON() === value ? new Date(value) : value
}

/** A field's error, for a control that is written by hand. Named arguments become attributes. */
export function errorsFor(...args: unknown[]): Handlebars.SafeString {
  const { field, form, options } = subjectOf(args)
  const { name } = field
  if (form.errorOf(name) && !form.labels.has(name)) {
    form.labels.set(name, { label: labelOf(field, form.context.language), isLinked: false })
  }
  return new Handlebars.SafeString(errorMarkup(form.idOf(field), takeMessage(name, form), options.hash))
}
