/**
 * A field that has a control is only ever given what that control shows. So where a control shows something other than the
 * initial value, as a password control does, that value is replaced here, before anything is compared or kept.
 */
import { keysIn, partOf } from '../../input/as-text.js'
import { FieldNode } from '../../input/field-tree.js'
import { Controls } from '../controls.js'
import type { Control, Drawing } from '../drawing.js'
import type { FormField } from '../form-field.js'
import { BoundField, type BoundForm, isNothing } from './bound-field.js'
import type { InitialValues } from './initial-values.js'

export interface Shown {
  readonly initial: InitialValues
  /** The names of the fields whose controls show something else. */
  readonly unshown: ReadonlySet<string>
  /** The names of the fields whose controls show what `initial` has. */
  readonly drawn: ReadonlySet<string>
}

export function asShown(initial: InitialValues, drawing: Drawing, visitor: BoundForm['visitor']): Shown {
  const [unshown, drawn] = [new Set<string>(), new Set<string>()]
  const replacements = new Map<FormField, unknown>()
  for (const control of drawing.byName.values()) {
    const { field, kind, state, isBlank } = control
    const isToFillIn = kind === 'secret' || (isBlank && state !== 'inert')
    const showsInitial = !isToFillIn && (control.source === 'helper' || shows(control, initial, visitor))
    if (!showsInitial && (isToFillIn || state === 'active')) {
      const texts = isToFillIn ? [] : (control.value as string[])
      unshown.add(field.name)
      replacements.set(field, field.shape?.kind === 'list' && texts.length > 0 ? texts : texts.at(-1))
    }
    if (state === 'active' || (showsInitial && state !== 'disabled' && !field.isInRow)) drawn.add(field.name)
  }
  return { initial: withValues(initial, replacements), unshown, drawn }
}

function shows(
  { field, kind, value }: Control,
  initial: InitialValues,
  visitor: BoundForm['visitor'],
): boolean {
  const controls = new Controls()
  controls.add(field, kind)
  const sent = new FieldNode(value as string[])
  return !new BoundField({ visitor, controls }, field, field.valueIn(initial.values), sent).hasChanged
}

/** A copy with other values in these fields. The record's own values there are forgotten. */
export function withValues(
  initial: InitialValues,
  replacements: ReadonlyMap<FormField, unknown>,
): InitialValues {
  let { values, own } = initial
  const copies = new Set<unknown>()
  function replace(parent: unknown, above: FormField, field: FormField, value: unknown): unknown {
    const key = field.keys[above.keys.length]
    if (key === undefined) return value
    if (isNothing(parent) || typeof parent !== 'object') return parent
    const copy = copies.has(parent) ? parent : copyOf(parent, above)
    copies.add(copy)
    if (isNothing(partOf(copy, key)) && (Array.isArray(copy) || value === undefined)) return copy
    const part = replace(partOf(copy, key), above.child(key), field, value)
    return copy instanceof Map ? copy.set(key, part) : Object.assign(copy, { [key]: part })
  }
  for (const [field, value] of replacements) {
    values = replace(values, field.root, field, value) as typeof values
    own = replace(own, field.root, field, undefined) as typeof own
  }
  return replacements.size > 0 ? { ...initial, values, own } : initial
}

/** A record may be an instance, whose getters no spread copies. */
function copyOf(value: object, { shape }: FormField): object {
  if (value instanceof Map) return new Map(value)
  if (value instanceof Set || Array.isArray(value)) return [...(value as unknown[])]
  const keys = new Set([...keysIn(value), ...(shape?.fields.keys() ?? [])])
  return Object.fromEntries([...keys].map((key) => [key, partOf(value, key)]))
}
