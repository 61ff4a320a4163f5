import Handlebars from 'handlebars'
import { z } from 'zod'
import { canonicalName, joinName, splitName } from '../../input/field-names.js'
import type { Shape } from '../../input/shape.js'
import { escapeHtml } from '../escape.js'
import type { PageContext } from '../page-context.js'
import type { HelperOptions } from '../scope.js'
import { constraintsOf, typeOf } from './constraints.js'
import { checkbox, choiceGroup, choicesOf, select, textControl, textGroup } from './controls.js'
import { type Attributes, element, hidden } from './markup.js'
import type { OpenForm } from './open-form.js'

/** A control, and all that stands around it. */
interface Field {
  form: OpenForm
  name: string
  shape: Shape | undefined
  attributes: Attributes & { type: string; id: string }
  label: string
  hint: unknown
  options: unknown
  /** The form's value, and the one that the template gave. */
  value: unknown
  givenValue: unknown
}

/** `{{inputFor "items" @index "name"}}` names the field `items[0].name`. */
function subjectOf(args: unknown[]): { name: string; form: OpenForm; hash: HelperOptions['hash'] } {
  const { hash, data } = args.pop() as HelperOptions
  const scope = data._scope
  return {
    name: joinName([canonicalName(String(args[0])), ...args.slice(1).map(String)]),
    form: scope.openForm ?? scope.open(scope.context.running),
    hash,
  }
}

/** A labelled control with its hint and its error. Named arguments that it does not know become attributes. */
export function inputFor(...args: unknown[]): Handlebars.SafeString {
  const { name, form, hash } = subjectOf(args)
  const { context } = form
  const shape = form.shapeOf(name)
  const { label = labelOf(name, shape, context), hint: givenHint, options, value: givenValue, ...own } = hash
  const value = form.valueOf(name, givenValue)
  const type = typeof own.type === 'string' ? own.type : typeOf(name, shape, value, options !== undefined)
  if (type === 'hidden') {
    return new Handlebars.SafeString(
      [value]
        .flat()
        .map((item) => textControl({ type, name, ...own }, item))
        .join(''),
    )
  }

  const id = typeof own.id === 'string' ? form.rename(name, own.id) : form.idOf(name)
  const error = form.errorOf(name)
  const hint = type === 'file' && form.hasLostFile(name) ? context.t('front.chooseFileAgain') : givenHint
  const attributes = {
    type,
    id,
    name,
    ...constraintsOf(shape, type),
    ...(form.isInOptionalGroup(name) && { required: false }),
    'aria-invalid': error && 'true',
    'aria-describedby': [hint && `${id}-hint`, error && `${id}-error`].filter(Boolean).join(' ') || undefined,
    ...own,
  }
  form.hasFileInput ||= type === 'file'
  form.labels.set(name, String(label))
  return new Handlebars.SafeString(
    markupOf({ form, name, shape, attributes, label: String(label), hint, options, value, givenValue }),
  )
}

function markupOf({ form, name, shape, attributes, label, hint, options, value, givenValue }: Field): string {
  const { type, id } = attributes
  const isList = shape?.kind === 'list'
  const wrapper = { class: `field field-${type}${form.errorOf(name) ? ' field-invalid' : ''}` }
  const notes =
    (hint ? element('p', { class: 'field-hint', id: `${id}-hint` }, escapeHtml(hint)) : '') +
    errorMarkup(form, name)
  const group = (controls: string) =>
    element('fieldset', wrapper, element('legend', {}, escapeHtml(label)) + notes + controls)

  const untickedValue = type === 'checkbox' || attributes.multiple ? form.untickedValueOf(name) : undefined
  const unticked = untickedValue === undefined ? '' : hidden(name, untickedValue)

  if (type === 'radio' || (type === 'checkbox' && (options !== undefined || isList))) {
    return group(unticked + choiceGroup(attributes, choicesOf(options, shape, value), value))
  }
  if (isList && type !== 'select' && type !== 'file') return group(textGroup(attributes, label, value))

  const caption = element('label', { for: id }, escapeHtml(label)) + notes
  if (type === 'checkbox') {
    return element(
      'div',
      wrapper,
      unticked + checkbox(attributes, form.valueOf(name), shape, givenValue) + caption,
    )
  }
  const control =
    type === 'select'
      ? select(attributes, choicesOf(options, shape, value), value)
      : textControl(attributes, value)
  return element('div', wrapper, unticked + caption + control)
}

/** A field's error, for a control that is written by hand. */
export function errorsFor(...args: unknown[]): Handlebars.SafeString {
  const { name, form } = subjectOf(args)
  return new Handlebars.SafeString(errorMarkup(form, name))
}

/** Once a field, so that `inputFor` and `errorsFor` may stand side by side. */
function errorMarkup(form: OpenForm, name: string): string {
  const error = form.errorOf(name)
  if (error === undefined || form.shownErrors.has(name)) return ''
  form.shownErrors.add(name)
  return element('p', { class: 'field-error', id: `${form.idOf(name)}-error` }, escapeHtml(error))
}

/** The message `fields.<name>`, else the schema's title, else the name in words. */
function labelOf(name: string, shape: Shape | undefined, { language }: PageContext): string {
  const keys = splitName(name).filter((key) => !/^\d+$/.test(key))
  const key = `fields.${keys.join('.')}`
  if (language.messages.has(key)) return language.translate(key)
  const title = shape && z.globalRegistry.get(shape.schema)?.title
  if (title) return language.translate(title)
  const words = (keys.at(-1) ?? name)
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/[_-]+/g, ' ')
    .toLowerCase()
  return words.charAt(0).toUpperCase() + words.slice(1)
}
