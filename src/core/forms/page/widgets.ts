import { FrontError } from '../../base/front-error.js'
import { clockTextOf, dayOf, hasLines, textOf, textsOf } from '../../input/as-text.js'
import { parseBoolean } from '../../input/scalars.js'
import type { Shape } from '../../input/shape.js'
import { escapeHtml } from '../../base/escape.js'
import type { FormContext } from '../context.js'
import { type Attributes, element, tag } from './markup.js'

type Choice = { value: unknown; label?: unknown }

/** A control with its label. A partial may add attributes to it. */
export interface Part {
  id: string
  label: unknown
  control: (added?: Attributes) => string
}

/** A browser empties or alters these controls when their value is anything else. */
const SHOWS: Record<string, RegExp | undefined> = {
  number: /^(-?(\d+(\.\d+)?|\.\d+)(e[+-]?\d+)?)?$/i,
  date: /^((?!0000)\d{4}-\d\d-\d\d)?$/,
  'datetime-local': /^((?!0000)\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,3})?)?)?$/,
  time: /^(\d\d:\d\d(:\d\d(\.\d{1,3})?)?)?$/,
  month: /^(\d{4}-\d\d)?$/,
  week: /^(\d{4}-W\d\d)?$/,
  color: /^(#[\da-f]{6})?$/,
  email: /^(?!\s)[^]*(?<!\s)$/,
  url: /^(?!\s)[^]*(?<!\s)$/,
}

type Visitor = Pick<FormContext, 'language' | 'timeZone' | 'settings'>

/** A value as a control of this type holds it. `isNumber` is for a number in a text control, which is in the page's language. */
function textIn(type: unknown, value: unknown, visitor: Visitor, isNumber: boolean): string {
  if (value instanceof Date && (type === 'date' || type === 'datetime-local')) {
    const text = type === 'date' ? dayOf(value, visitor) : clockTextOf(value, visitor.timeZone)
    return SHOWS[type]?.test(text) ? text : textOf(value)
  }
  const text = textOf(value)
  const takesComma = isNumber && type === 'text' && typeof value === 'number' && !text.includes('e')
  return takesComma && visitor.language.hasDecimalComma ? text.replace('.', ',') : text
}

export function textControl(
  attributes: Attributes,
  value: unknown,
  visitor: Visitor,
  isNumber = false,
): string {
  const text = textIn(attributes.type, value, visitor, isNumber)
  const isOneLine = !['hidden', 'password', 'file'].includes(String(attributes.type))
  const type = isOneLine && hasLines(text) ? 'textarea' : attributes.type
  // A browser drops one line break after the opening tag, so this one protects the user's own.
  if (type === 'textarea') {
    return element('textarea', { ...attributes, type: undefined }, `\n${escapeHtml(text)}`)
  }
  if (type === 'password' || type === 'file') return tag('input', attributes)
  const isShown = SHOWS[String(type)]?.test(text) ?? true
  const fallback = isShown ? {} : { type: 'text', step: undefined, min: undefined, max: undefined }
  // By default the control steps in minutes.
  const step =
    /:\d\d:/.test(text) && (type === 'datetime-local' || type === 'time') && isShown ? { step: 'any' } : {}
  return tag('input', { ...step, ...attributes, ...fallback, value: text })
}

/** A control for each item of a list, and an empty one for the next. */
export function textGroup(attributes: Attributes, label: string, current: unknown, visitor: Visitor): string {
  const controls = [...textsOf(current).filter(Boolean), ''].map((text, index) =>
    textControl(
      {
        ...attributes,
        id: index === 0 && attributes.id,
        required: index === 0 && attributes.required,
        'aria-label': `${label} ${index + 1}`,
      },
      text,
      visitor,
    ),
  )
  return controls.join('')
}

export function checkbox(
  attributes: Attributes,
  current: unknown,
  shape: Shape | undefined,
  given: unknown,
): string {
  const yes =
    shape?.spelling?.yes ??
    (shape?.kind === 'choice' && !shape.choices.includes(true) ? shape.choices[0] : true)
  const value = textOf(given ?? yes)
  const last = textsOf(current).at(-1) ?? ''
  return tag('input', {
    ...attributes,
    value,
    checked:
      last === value || ((value === 'true' || value === shape?.spelling?.yes) && parseBoolean(last) === true),
  })
}

export function choicesOf(options: unknown, shape: Shape | undefined, current: unknown): Choice[] {
  const item = shape?.kind === 'list' ? shape.child('0') : shape
  const choices = listed(options ?? (item?.kind === 'boolean' ? [true, false] : (item?.choices ?? [])))
  if (!options || item?.kind === 'boolean') return choices
  // A stored value that is no longer offered must not vanish when the form is saved.
  const offered = new Set(choices.map(({ value }) => textOf(value)))
  const isLeftOut = (text: string) => text !== '' && !offered.has(text)
  return [...choices, ...[...new Set(textsOf(current))].filter(isLeftOut).map((value) => ({ value }))]
}

/** From a list of values, a list of `{ value, label }`, or an object from value to label. */
function listed(given: object): Choice[] {
  if (!Array.isArray(given)) {
    return Object.entries(given).map(([value, label]) => ({ value, label: label as unknown }))
  }
  return given.map((item: unknown) => {
    if (typeof item !== 'object' || item === null || item instanceof Date) return { value: item }
    if ('value' in item) return item
    throw new FrontError(
      'FC_TEMPLATE_FAILED',
      `inputFor takes options as { value, label }, not { ${Object.keys(item).join(', ')} }.`,
    )
  })
}

export function select(attributes: Attributes, choices: Choice[], current: unknown): string {
  const chosen = new Set(textsOf(current))
  const hasChosen = choices.some(({ value }) => chosen.has(textOf(value)))
  const needsBlank =
    !attributes.multiple && !(attributes.required && hasChosen) && !choices.some(({ value }) => value === '')
  const options = (needsBlank ? [{ value: '' }, ...choices] : choices).map(({ value, label }: Choice) =>
    element(
      'option',
      { value: textOf(value), selected: chosen.has(textOf(value)) },
      escapeHtml(label ?? value),
    ),
  )
  return element('select', { ...attributes, type: undefined }, options.join(''))
}

/** Radio buttons, or a checkbox for each item of a list. The first has the field's id, for the summary's link. */
export function choiceGroup(attributes: Attributes, choices: Choice[], current: unknown): Part[] {
  const chosen = new Set(textsOf(current))
  return choices.map(({ value, label }, index) => {
    const id = index === 0 ? String(attributes.id) : `${String(attributes.id)}--${index}`
    const own = { id, value: textOf(value), checked: chosen.has(textOf(value)) }
    return {
      id,
      label: label ?? value,
      control: (added) => tag('input', { ...attributes, ...added, ...own }),
    }
  })
}
