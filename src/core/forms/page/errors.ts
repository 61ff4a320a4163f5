/** A field's error. Where it is a conflict, it tells the other person's value, as this form would show it. */
import { escapeHtml } from '../../base/escape.js'
import { isWholeDay } from '../../base/time-zones.js'
import { textOf } from '../../input/as-text.js'
import { parseBoolean } from '../../input/scalars.js'
import type { BoundField } from '../edit/bound-field.js'
import { labelOf } from '../labels.js'
import { type Attributes, element } from './markup.js'
import type { OpenForm } from './open-form.js'

/** The message, to be escaped as any text. */
export function messageOf(message: string, name: string, form: OpenForm): string {
  const theirs = form.resent?.conflicts?.get(name)
  if (!theirs?.length) return message
  const { context } = form
  const value =
    theirs.flatMap((bound) => describe(bound, form) || []).join('; ') || context.t('front.nothing')
  return `${message} ${context.t('front.conflictValue', { value })}`
}

/** The message that is still to be written at this field. */
export function takeMessage(name: string, form: OpenForm): string | undefined {
  return form.takeError(name) ? messageOf(form.errorOf(name) ?? '', name, form) : undefined
}

export function errorMarkup(id: string, error: string | undefined, added?: Attributes): string {
  return error === undefined
    ? ''
    : element('p', { class: 'field-error', id: `${id}-error`, ...added }, escapeHtml(error))
}

function describe(bound: BoundField, form: OpenForm): string {
  const { control, field } = bound
  if (!bound.hasControl || control === 'hidden' || control === 'secret') return ''
  if (bound.isOneControl) return describeValue(bound, form)
  if (bound.hasRows) {
    const rows = bound.storedRows().flatMap((row) => describe(row, form) || [])
    return field.isInRow && rows.length > 0 ? `(${rows.join('; ')})` : rows.join('; ')
  }
  const labelled = (part: BoundField, text: string) =>
    part.field.shape?.isYesOrNo && field.shape?.fields.size !== 1
      ? `${labelOf(part.field, form.context.language)}: ${text}`
      : text
  const parts = [...bound.parts.values()].map((part) => [part, describe(part, form)] as const)
  return parts.flatMap(([part, text]) => (text ? labelled(part, text) : [])).join(', ')
}

function describeValue(bound: BoundField, form: OpenForm): string {
  const { initial, control, field } = bound
  const { shape } = field
  const { context } = form
  const { language, timeZone } = context
  if (initial instanceof Date && control !== 'day' && !(isWholeDay(initial) && timeZone === 'UTC')) {
    const timeStyle = initial.getUTCSeconds() === 0 ? 'short' : 'medium'
    return language.formatDate(initial, { dateStyle: 'medium', timeStyle, timeZone })
  }
  const offered = form.offers.get(field.pattern) ?? form.choices?.byPath.get(field.path)?.list
  if (shape?.isYesOrNo && !offered && (control !== 'text' || bound.shown !== '')) {
    const [text = ''] = bound.shownTexts()
    return context.t(text === shape.spelling?.yes || parseBoolean(text) ? 'front.yes' : 'front.no')
  }
  if (typeof initial === 'number' && !offered && shape?.kind !== 'choice') {
    return language.formatNumber(initial, { maximumFractionDigits: 20, useGrouping: false })
  }
  const list = offered ?? form.listOf(undefined, field)
  const texts = bound.shownTexts().filter(Boolean)
  return texts
    .map((text) => (initial instanceof Date ? text.replace(/T.*/, '') : textOf(list.labelOf(text))))
    .join(', ')
}
