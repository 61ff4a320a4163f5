import Handlebars from 'handlebars'
import { z } from 'zod'
import { canonicalName, joinName, splitName } from '../../input/field-names.js'
import type { Shape } from '../../input/shape.js'
import type { FormContext } from '../context.js'
import type { Data, HelperOptions } from './helper-options.js'
import { constraintsOf, typeOf } from './constraints.js'
import { textControl } from './controls.js'
import { errorMarkup, fieldMarkup } from './field.js'
import { isSet } from './markup.js'
import type { OpenForm } from '../open-form.js'

/** `{{inputFor "items" @index "name"}}` names the field `items[0].name`. */
function subjectOf(args: unknown[]): {
  name: string
  form: OpenForm
  hash: HelperOptions['hash']
  data: Data
} {
  const { hash, data } = args.pop() as HelperOptions
  const { forms } = data._scope
  return {
    name: joinName([canonicalName(String(args[0])), ...args.slice(1).map(String)]),
    form: forms.current ?? forms.open(forms.context.running),
    hash,
    data,
  }
}

/** A labelled control with its hint and its error. Named arguments that it does not know become attributes. */
export function inputFor(...args: unknown[]): Handlebars.SafeString {
  const { name, form, hash, data } = subjectOf(args)
  const { context } = form
  const shape = form.shapeOf(name)
  const { label = labelOf(name, shape, context), hint: givenHint, options, value: givenValue, ...own } = hash
  const isEditable = own.type !== 'hidden' && !isSet(own.readonly)
  if (isEditable && form.inPath.includes(name)) own.disabled ??= true
  const held = form.valueOf(name, givenValue, isSet(own.disabled))
  const value = shape?.kind === 'date' ? dateOfLink(held) : held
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
  if (isSet(own.disabled)) form.disabledValues.set(name, value)
  form.labels.set(name, String(label))
  const field = { form, name, shape, attributes, label: String(label), hint, options, value, givenValue }
  return new Handlebars.SafeString(fieldMarkup(field, data))
}

/** `urlFor` writes a date as full ISO text, which no date control takes. */
function dateOfLink(value: unknown): unknown {
  return typeof value === 'string' && new Date(value).toJSON() === value ? new Date(value) : value
}

/** A field's error, for a control that is written by hand. Named arguments become attributes. */
export function errorsFor(...args: unknown[]): Handlebars.SafeString {
  const { name, form, hash } = subjectOf(args)
  if (form.errorOf(name)) form.ownLabels.set(name, labelOf(name, form.shapeOf(name), form.context))
  return new Handlebars.SafeString(errorMarkup(form.idOf(name), form.takeError(name), hash))
}

/** The message `fields.<name>`, else the schema's title, else the name in words. */
function labelOf(name: string, shape: Shape | undefined, { language }: FormContext): string {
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
