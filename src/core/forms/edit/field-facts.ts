/** What a plan asks about one field before it decides. */
import type { ControlKind } from '../controls.js'
import { type BoundField, isNothing } from './bound-field.js'

/** The control that stands for the whole field. No form shows a password or a file, so those count as sent, with or without one. */
export function controlOf(bound: BoundField): ControlKind | undefined {
  const { field, control, node } = bound
  const item = field.shape?.kind === 'list' ? field.shape.child('0') : field.shape
  if (field.isSecret || item?.kind === 'file') return 'secret'
  if (bound.hasRows) return bound.hasControl ? 'rows' : undefined
  // The rows of one list may differ in their controls, and all but a bare checkbox would have sent something.
  return field.isInRow && !node && control !== 'checkbox' ? undefined : control
}

export const isEmptySecret = (bound: BoundField) => bound.control === 'secret' && bound.sent === ''

export function isEmptied({ field: { shape }, control, node, sent }: BoundField): boolean {
  if (sent !== '' || !(shape?.isOptional || shape?.isNullable)) return false
  if (shape.isYesOrNo && control !== 'text') return false
  // A text control that sends nothing was taken away by a script.
  return node !== undefined || (control !== 'text' && control !== 'day')
}

function leavesOf(bound: BoundField): BoundField[] {
  const isObject = bound.hasControl && !bound.isOneControl && !bound.hasRows
  return isObject ? [...bound.parts.values()].flatMap(leavesOf) : [bound]
}

/**
 * An optional object whose controls are all empty now is taken away. But an unticked checkbox is a value, and so are the
 * fields without a control, unless the object could not stay without what was emptied.
 */
export function isMeantToGo(object: BoundField): boolean {
  const leaves = leavesOf(object)
  const emptied = leaves.filter(
    ({ hasChanged, control }) => hasChanged && (control === 'text' || control === 'day'),
  )
  const hasUnseenValues = leaves.some(({ hasControl, initial }) => !hasControl && !isNothing(initial))
  const isNeeded = ({ field: { shape } }: BoundField) =>
    !(shape?.isOptional || shape?.isNullable || shape?.takesEmptyText)
  return hasUnseenValues ? emptied.some(isNeeded) : emptied.length > 0
}
