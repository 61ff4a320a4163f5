/** What a form remembers of the record that it was opened on. Each digest but a row's identity is of text that the page shows. */
import type { Settings } from '../../api/config.js'
import type { FrontRequest } from '../../api/context.js'
import type { Command } from '../../commands/command.js'
import { partOf, textsOf } from '../../input/as-text.js'
import { digestOf } from '../manifest.js'
import { type BoundField, isNothing } from './bound-field.js'

export type Side = 'shown' | 'sent'

/** After a damaged form, nobody knows what was shown. No digest equals this, so any difference is a conflict. */
export const NOT_KNOWN = ''

export const digestOfField = (bound: BoundField, side: Side) => digestOf(`${bound.field.name} ${bound[side]}`)
export const digestOfRow = (row: BoundField, side: Side) => digestOf(`row ${row[side]}`)
export const digestOfCell = (cell: BoundField, side: Side) =>
  digestOf(`${cell.field.pattern} ${cell[side]}`).slice(0, 7)

/**
 * A row's identity is made of values that the page does not show, so its digest needs a key that visitors lack. Without a
 * `secret`, the command's source is the one such text that all processes have.
 */
export function rowKeyOf(
  command: Command,
  { settings, request }: { settings: Pick<Settings, 'secret'>; request: FrontRequest },
): string {
  return digestOf(`${settings.secret?.[0] ?? ''} ${String(command.Class)} ${JSON.stringify(request.params)}`)
}

export const idOfKey = (key: string) => digestOf(key).slice(0, 4)

/** Empty where the row has no value without a control. */
export function identityOf(row: BoundField, key: string): string {
  const text = idOf(row) ?? unseenValuesOf(row)
  return text && digestOf(`${key} ${row.field.pattern} ${text}`)
}

const ID_NAMES = ['id', '_id', 'uuid']

/**
 * Guess: a row's id never changes, so it alone tells which row this is, while its other fields without a control may
 * change with each save. It is wrong for an id that is only the row's number, and misses one of another name.
 */
function idOf(row: BoundField): string | undefined {
  const key = row.isOneControl ? undefined : ID_NAMES.find((name) => !isNothing(partOf(row.initial, name)))
  const isEditable = key && (row.parts.get(key)?.control ?? 'hidden') !== 'hidden'
  return !key || isEditable ? undefined : JSON.stringify(textsOf(partOf(row.initial, key)))
}

/** A record may lead back to itself. */
function unseenValuesOf(bound: BoundField, depth = 5): string {
  const { initial, field, control } = bound
  if (isNothing(initial) || field.isSecret || depth === 0) return ''
  if (bound.isOneControl) return control === 'hidden' ? bound.shown : ''
  // The rows of an inner list come and go.
  if (bound.hasRows && bound.hasControl) return ''
  const parts = bound.hasRows ? bound.storedRows() : [...bound.parts.values()]
  if (parts.length === 0) return JSON.stringify(textsOf(initial))
  const texts = parts
    .map((part) => [part.field.key, unseenValuesOf(part, depth - 1)])
    .filter(([, text]) => text)
  return texts.length > 0 ? JSON.stringify(texts.sort()) : ''
}

/** The digests for a form that is being opened. `fields` are those that merge. */
export function digestsOf(
  fields: readonly BoundField[],
  merges: boolean,
  keyOf: () => string,
): { shown: Map<string, string>; known: Map<string, string>; keyId: string | undefined } {
  const [shown, known] = [new Map<string, string>(), new Map<string, string>()]
  let key: string | undefined
  function addRows(list: BoundField): void {
    key ??= keyOf()
    for (const row of list.storedRows()) {
      const cells = row.merged()
      const identity = identityOf(row, key)
      const ofCells =
        merges && identity && !list.field.isInRow ? cells.map((cell) => digestOfCell(cell, 'shown')) : []
      shown.set(row.field.name, digestOfRow(row, 'shown'))
      if (identity) known.set(row.field.name, [identity, ...ofCells].join(' '))
      for (const cell of cells) if (cell.hasRows) addRows(cell)
    }
  }
  for (const bound of fields) {
    if (bound.hasRows) addRows(bound)
    if (merges) shown.set(bound.field.name, digestOfField(bound, 'shown'))
  }
  return { shown, known, keyId: key && idOfKey(key) }
}
