import Handlebars from 'handlebars'
import { z } from 'zod'
import type { Exchange } from '../../dispatch/exchange.js'
import { canonicalName, joinName, splitName } from '../../input/field-names.js'
import type { Shape } from '../../input/shape.js'
import { escapeHtml } from '../escape.js'
import type { HelperOptions } from '../helpers.js'
import type { Scope } from '../scope.js'
import { constraintsOf, typeOf } from './constraints.js'
import { checkbox, choiceGroup, choicesOf, select, textControl, textGroup } from './controls.js'
import { element, hidden } from './markup.js'
import { OpenForm } from './open-form.js'

/** `{{inputFor "items" @index "name"}}` names the field `items[0].name`. */
function fieldOf(args: unknown[]): {
  name: string
  form: OpenForm
  scope: Scope
  hash: HelperOptions['hash']
} {
  const { hash, data } = args.pop() as HelperOptions
  const scope = data._scope
  const name = joinName([canonicalName(String(args[0])), ...args.slice(1).map(String)])
  return { name, scope, hash, form: (scope.openForm ??= new OpenForm(scope, scope.exchange.running)) }
}

/** A labelled control with its hint and its error. Named arguments that it does not know become attributes. */
export function inputFor(...args: unknown[]): Handlebars.SafeString {
  const {
    name,
    form,
    scope: { exchange },
    hash,
  } = fieldOf(args)
  const shape = form.shapeOf(name)
  const { label = labelOf(name, shape, exchange), hint: givenHint, options, value: givenValue, ...own } = hash
  const value = form.valueOf(name) ?? (Object.keys(form.state.errors).length > 0 ? undefined : givenValue)
  const type = typeof own.type === 'string' ? own.type : typeOf(name, shape, value, options !== undefined)
  const id = typeof own.id === 'string' ? form.rename(name, own.id) : form.idOf(name)
  const error = form.errorOf(name)
  const wasLost =
    type === 'file' &&
    !error &&
    Object.keys(form.state.errors).length > 0 &&
    exchange.submission?.hasFile(name)
  const hint = wasLost ? exchange.t('front.chooseFileAgain') : givenHint
  form.hasFileInput ||= type === 'file'

  const describedBy = [hint && `${id}-hint`, error && `${id}-error`].filter(Boolean).join(' ') || undefined
  const attributes = {
    type,
    id,
    name,
    ...constraintsOf(shape, type),
    ...(form.isInOptionalGroup(name) && { required: false }),
    'aria-invalid': error && 'true',
    'aria-describedby': describedBy,
    ...own,
  }
  if (type === 'hidden')
    return new Handlebars.SafeString(
      (Array.isArray(value) ? value : [value])
        .map((item) => textControl({ type, name, ...own }, item))
        .join(''),
    )

  form.labels.set(name, String(label))
  const notes =
    (hint ? element('p', { class: 'field-hint', id: `${id}-hint` }, escapeHtml(hint)) : '') +
    errorMarkup(form, name)
  const caption = element('label', { for: id }, escapeHtml(label))
  const wrapper = { class: `field field-${type}${error ? ' field-invalid' : ''}` }
  const isGroup =
    type === 'radio' || (type === 'checkbox' && (options !== undefined || shape?.kind === 'list'))
  const group = (controls: string) =>
    element('fieldset', wrapper, element('legend', {}, escapeHtml(label)) + notes + controls)
  let html
  if (isGroup) {
    html = group(choiceGroup(attributes, choicesOf(options, shape), value))
  } else if (shape?.kind === 'list' && type !== 'select' && type !== 'file') {
    html = group(textGroup(attributes, String(label), value))
  } else if (type === 'checkbox') {
    html = element(
      'div',
      wrapper,
      (form.needsExplicitFalse(name) ? hidden(name, 'false') : '') +
        checkbox(attributes, form.valueOf(name), shape, givenValue) +
        caption +
        notes,
    )
  } else {
    html = element(
      'div',
      wrapper,
      caption +
        notes +
        (type === 'select'
          ? select(attributes, choicesOf(options, shape), value)
          : textControl(attributes, value)),
    )
  }
  return new Handlebars.SafeString(html)
}

/** A field's error, for a control that is written by hand. */
export function errorsFor(...args: unknown[]): Handlebars.SafeString {
  const { name, form } = fieldOf(args)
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
function labelOf(name: string, shape: Shape | undefined, { language }: Exchange): string {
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
