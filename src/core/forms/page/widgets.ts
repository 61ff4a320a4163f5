import { clockTextOf, dayOf, hasLines, textOf, textsOf } from '../../input/as-text.js'
import { looksGrouped, parseBoolean } from '../../input/scalars.js'
import type { Shape } from '../../input/shape.js'
import { escapeHtml } from '../../base/escape.js'
import type { Choice, ChoiceList } from '../choices/choice-list.js'
import type { FormContext } from '../context.js'
import { type Attributes, element, tag } from './markup.js'

/** What a select or a group offers, and the current values that it lacks. */
export interface Offered {
  list: ChoiceList
  added: readonly Choice[]
}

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
function textIn(
  type: unknown,
  value: unknown,
  visitor: Visitor,
  isNumber: boolean,
  decimals: number,
): string {
  if (value instanceof Date && (type === 'date' || type === 'datetime-local')) {
    const text = type === 'date' ? dayOf(value, visitor) : clockTextOf(value, visitor.timeZone)
    return SHOWS[type]?.test(text) ? text : textOf(value)
  }
  const text = decimals > 0 && typeof value === 'number' ? withDecimals(value, decimals) : textOf(value)
  const takesComma = isNumber && type === 'text' && typeof value === 'number' && !text.includes('e')
  return takesComma && visitor.language.hasDecimalComma ? text.replace('.', ',') : text
}

/** It only adds zeros, so no digit is lost. Three decimals get a fourth where they could pass for thousands. */
function withDecimals(value: number, decimals: number): string {
  const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d+))?$/.exec(String(value)) ?? []
  const text =
    whole === undefined ? String(value) : `${whole}.${fraction.padEnd(Math.min(decimals, 20), '0')}`
  return looksGrouped(text) ? `${text}0` : text
}

export function textControl(
  attributes: Attributes,
  value: unknown,
  visitor: Visitor,
  isNumber = false,
  decimals = 0,
): string {
  const text = textIn(attributes.type, value, visitor, isNumber, decimals)
  const isOneLine = !['hidden', 'password', 'file'].includes(String(attributes.type))
  const type = isOneLine && hasLines(text) ? 'textarea' : attributes.type
  // A browser drops one line break after the opening tag, so this one protects the user's own.
  if (type === 'textarea') {
    return element('textarea', attributes, `\n${escapeHtml(text)}`)
  }
  if (type === 'password' || type === 'file') return tag('input', attributes)
  if (SHOWS[String(type)]?.test(text) === false) {
    return tag(
      'input',
      { ...attributes, type: 'text', step: undefined, min: undefined, max: undefined },
      { value: text },
    )
  }
  // By default the control steps in minutes.
  const hasSeconds = (type === 'datetime-local' || type === 'time') && /:\d\d:/.test(text)
  return tag('input', hasSeconds ? { step: 'any', ...attributes } : attributes, { value: text })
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
  return tag('input', attributes, {
    value,
    checked:
      last === value || ((value === 'true' || value === shape?.spelling?.yes) && parseBoolean(last) === true),
  })
}

const optionTag = (text: string) => tag('option', { value: text }).slice(0, -1)

export function select(attributes: Attributes, { list, added }: Offered, current: unknown): string {
  const chosen = textsOf(current)
  const hasChosen = added.length > 0 || chosen.some((text) => list.has(text))
  const needsBlank = !attributes.multiple && !(attributes.required && hasChosen) && !list.has('')
  const option = ({ text, label }: Choice) =>
    element('option', { value: text, selected: chosen.includes(text) }, escapeHtml(label))
  const options =
    (needsBlank ? option({ text: '', label: '' }) : '') +
    list.options(chosen, optionTag) +
    added.map(option).join('')
  return element('select', attributes, options)
}

/** Radio buttons, or a checkbox for each item of a list. The first has the field's id, for the summary's link. */
export function choiceGroup(attributes: Attributes, { list, added }: Offered, current: unknown): Part[] {
  const chosen = new Set(textsOf(current))
  return [...list.choices, ...added].map(({ text, label }, index) => {
    const id = index === 0 ? String(attributes.id) : `${String(attributes.id)}--${index}`
    const own = { id, value: text, checked: chosen.has(text) }
    return { id, label, control: (more) => tag('input', { ...attributes, ...more, ...own }) }
  })
}
