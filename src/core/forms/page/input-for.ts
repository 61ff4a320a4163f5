import Handlebars from 'handlebars'
import { escapeHtml } from '../../base/escape.js'
import { textOf, valueAt } from '../../input/as-text.js'
import { Controls } from '../controls.js'
import { labelOf } from '../labels.js'
import type { OpenForm } from './open-form.js'
import { constraintsOf, numberAsText, typeOf } from './constraints.js'
import { textControl } from './widgets.js'
import { errorMarkup, takeMessage } from './errors.js'
import { fieldMarkup } from './field.js'
import { subjectOf } from './helper-options.js'
import { isSet } from './markup.js'

/** A labelled control with its hint and its error. Named arguments that it does not know become attributes. */
export function inputFor(...args: unknown[]): Handlebars.SafeString {
  const {
    name,
    form,
    options: { hash, data },
  } = subjectOf(args)
  const { context } = form
  const shape = form.shapeOf(name)
  const { label: givenLabel, hint: givenHint, options, value: givenValue, ...own } = hash
  const isEditable = own.type !== 'hidden' && !isSet(own.readonly)
  if (isEditable && form.inPath.includes(name)) own.disabled ??= true
  // A page has one focus, and a row's button has moved it.
  if (form.resent?.focus) delete own.autofocus
  const held = form.valueOf(name, givenValue, isSet(own.disabled))
  const value = shape?.kind === 'date' ? dateOfLink(held) : held
  // A control that was emptied stays the kind that it was.
  const sample = value === '' ? valueAt(form.first?.values, name) : value
  const type =
    typeof own.type === 'string' ? own.type : typeOf(name, shape, sample, options !== undefined, context)
  if (type === 'hidden') {
    return new Handlebars.SafeString(
      [value]
        .flat()
        .map((item) => textControl({ type, name, ...own }, item, context))
        .join(''),
    )
  }

  const id = typeof own.id === 'string' ? form.rename(name, own.id) : form.idOf(name)
  const label = givenLabel === undefined ? labelOf(name, shape, context.language) : textOf(givenLabel)
  const error = form.errorOf(name)
  const hint = hintOf(form, name, type, givenHint)
  const attributes = {
    type,
    id,
    name,
    ...constraintsOf(shape, type, context),
    ...(own.type === undefined && type === 'number' && numberAsText(shape, value, context.language)),
    ...(form.isInOptionalGroup(name) && { required: false }),
    'aria-invalid': error && 'true',
    'aria-describedby': [hint && `${id}-hint`, error && `${id}-error`].filter(Boolean).join(' ') || undefined,
    ...own,
  }
  form.hasFileInput ||= type === 'file'
  if (isSet(own.disabled)) form.disabledValues.set(name, value)
  form.labels.set(name, name === form.row?.name ? form.row.label : form.inRow(label))
  if (givenLabel !== undefined) form.givenLabels.set(name, label)
  if (options && form.resent?.conflicts?.size) {
    form.options.set(new Controls(form.command.input).patternOf(name), options)
  }
  const field = { form, name, shape, type, attributes, label, hint, options, value, givenValue }
  return new Handlebars.SafeString(fieldMarkup(field, data))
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
  const {
    name,
    form,
    options: { hash, data },
  } = subjectOf(args)
  if (form.errorOf(name)) form.ownLabels.set(name, labelOf(name, form.shapeOf(name), form.context.language))
  return new Handlebars.SafeString(
    errorMarkup(form.idOf(name), takeMessage(name, form, data._rendering.forms), hash),
  )
}
