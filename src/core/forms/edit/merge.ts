/** With `merge`, the form carries a digest of what each field was shown with. So three values can be compared. */
import type { BoundField } from './bound-field.js'
import { digestOf } from '../manifest.js'

/** After a damaged form, nobody knows what was shown. No digest equals this, so any difference is a conflict. */
export const NOT_KNOWN = ''

/** It is of the control's text, so it tells no more than the control does. */
const digest = (field: BoundField, side: 'shown' | 'sent') => digestOf(`${field.name} ${field[side]}`)

export const digestOfShown = (field: BoundField) => digest(field, 'shown')

/** `theirs` where only someone else has changed the field, and `conflict` where both have, to different values. */
export function compare(
  field: BoundField,
  shown: ReadonlyMap<string, string>,
): 'theirs' | 'conflict' | undefined {
  const atFirst = shown.get(field.name)
  if (atFirst === undefined || !field.hasChanged || digest(field, 'shown') === atFirst) return undefined
  return digest(field, 'sent') === atFirst ? 'theirs' : 'conflict'
}

/** The fields that merge as one: each control outside a list, and each list as a whole. A hidden control counts as it is sent. */
export function mergedFields(field: BoundField): BoundField[] {
  if (!field.hasControl || field.control === 'hidden' || field.control === 'secret') return []
  return field.isOneControl || field.hasRows ? [field] : [...field.parts.values()].flatMap(mergedFields)
}
