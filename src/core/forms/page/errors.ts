/** A field's error. Where it is a conflict, it tells the other person's value, as this form would show it. */
import { escapeHtml } from '../../base/escape.js'
import { isWholeDay } from '../../base/time-zones.js'
import { textOf } from '../../input/as-text.js'
import { parseBoolean } from '../../input/scalars.js'
import type { BoundField } from '../edit/bound-field.js'
import { labelOf } from '../labels.js'
import type { OpenForm } from './open-form.js'
import type { PageForms } from './page-forms.js'
import { choicesOf } from './widgets.js'
import { DrawnForm } from './drawn-form.js'
import { type Attributes, element } from './markup.js'

/** The message, to be escaped as any text. */
export function messageOf(message: string, name: string, form: OpenForm, forms: PageForms): string {
  if (!form.resent?.conflicts?.has(name)) return message
  // The page decides, and not the manifest, which a client could have written: only a field with a control is told.
  return (
    message +
    forms.later((page) => {
      const whole = form.attributes ? form : forms.written?.find(({ state }) => state === form.state)
      const drawn = whole && DrawnForm.of(whole, page)
      const field = drawn?.fields.get(name)
      if (
        !drawn ||
        !field ||
        (field.hasRows && field.shown !== '' && !drawn.controls.covers(`${field.pattern}[0]`))
      ) {
        return ''
      }
      const value = describe(field, form, drawn) || form.context.t('front.nothing')
      return escapeHtml(` ${form.context.t('front.conflictValue', { value })}`)
    })
  )
}

/** The message that is still to be written at this field. */
export function takeMessage(name: string, form: OpenForm, forms: PageForms): string | undefined {
  return form.takeError(name) ? messageOf(form.errorOf(name) ?? '', name, form, forms) : undefined
}

export function errorMarkup(id: string, error: string | undefined, added?: Attributes): string {
  return error === undefined
    ? ''
    : element('p', { class: 'field-error', id: `${id}-error`, ...added }, escapeHtml(error))
}

function describe(field: BoundField, form: OpenForm, drawn: DrawnForm): string {
  const { control, shape } = field
  if (!field.hasControl || control === 'hidden' || control === 'secret') {
    return ''
  }
  if (field.isOneControl) return drawn.isInEveryRow(field.pattern) ? describeValue(field, form) : ''
  if (field.hasRows) {
    const rows = field.firstRows().flatMap((row) => describe(row, form, drawn) || [])
    return field.isInRow && rows.length > 0 ? `(${rows.join('; ')})` : rows.join('; ')
  }
  const { language } = form.context
  const parts = [...field.parts.values()].map((part) => [part, describe(part, form, drawn)] as const)
  const labelled = (part: BoundField, text: string) =>
    part.shape?.isYesOrNo && shape?.fields.size !== 1
      ? `${labelOf(part.name, part.shape, language)}: ${text}`
      : text
  return parts.flatMap(([part, text]) => (text ? labelled(part, text) : [])).join(', ')
}

function describeValue(field: BoundField, { context, options }: OpenForm): string {
  const { first, shape, control } = field
  const { language, timeZone } = context
  if (first instanceof Date && control !== 'day' && !(isWholeDay(first) && timeZone === 'UTC')) {
    const timeStyle = first.getUTCSeconds() === 0 ? 'short' : 'medium'
    return language.formatDate(first, { dateStyle: 'medium', timeStyle, timeZone })
  }
  const given = options.get(field.pattern)
  const labels = new Map(
    given ? choicesOf(given, shape, []).map(({ value, label }) => [textOf(value), label]) : [],
  )
  if (shape?.isYesOrNo && !given && (control !== 'text' || field.shown !== '')) {
    const [text = ''] = field.shownTexts()
    return context.t(text === shape.spelling?.yes || parseBoolean(text) ? 'front.yes' : 'front.no')
  }
  if (typeof first === 'number' && !given) {
    return language.formatNumber(first, { maximumFractionDigits: 20, useGrouping: false })
  }
  const texts = field.shownTexts().filter(Boolean)
  return texts
    .map((text) => (first instanceof Date ? text.replace(/T.*/, '') : textOf(labels.get(text) ?? text)))
    .join(', ')
}
