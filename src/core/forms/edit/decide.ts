/** Save changes only what the person changed. This is that rule for one field, as a table. */
import type { ControlKind } from '../controls.js'

/**
 * - `take`: the schema gets what was sent, even if that is nothing.
 * - `keep`: it gets the initial value.
 * - `clear`: the field is emptied, so that its key is in the input.
 * - `conflict`: the form comes back with both versions.
 */
export type Decision = 'take' | 'keep' | 'clear' | 'conflict'

/** Since the form was opened. Without `merge` nobody knows what it showed, so any difference is `me`. */
export type ChangedBy = 'nobody' | 'me' | 'other' | 'both'

export interface FieldFacts {
  /** Undefined where it has none. */
  control: ControlKind | undefined
  isSent: boolean
  isDisabled: boolean
  /** True where its control shows something other than the initial value, or nothing, so that the person had to fill it in. */
  isUnshown: boolean
  /** Whether a checkbox for it may have joined the form later, and be unticked. */
  mayBeUnticked: boolean
  changedBy: ChangedBy
  /** Whether its control came back empty, and the schema lets the field be so. */
  isEmptied: boolean
}

export function decide(facts: FieldFacts): Decision {
  const { control, isSent, isUnshown, changedBy } = facts
  if (control === 'secret') return 'take'
  if (facts.isDisabled) return 'keep'
  if (!control) return isSent || isUnshown || facts.mayBeUnticked ? 'take' : 'keep'
  if (changedBy === 'both') return 'conflict'
  if (changedBy === 'other') return 'keep'
  if (isUnshown) return 'take'
  if (changedBy === 'nobody') return 'keep'
  return facts.isEmptied && control !== 'hidden' ? 'clear' : 'take'
}
