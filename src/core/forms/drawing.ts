/** What the server has drawn of a form. Unlike a manifest, which a client hands back, all of it is fact. */
import { type ControlKind, Controls, together } from './controls.js'
import type { FormField } from './form-field.js'

/**
 * Whether a browser sends a control. A `dormant` one stands in a disabled fieldset or a `<noscript>`, and an `inert` one in
 * a `<template>`. A script may bring either to life.
 */
export type ControlState = 'active' | 'dormant' | 'disabled' | 'inert'

export interface Control {
  readonly field: FormField
  readonly kind: ControlKind
  readonly state: ControlState
  /** A `standIn` is a named button or a custom element, which counts only where its field has no other control. */
  readonly source: 'helper' | 'hand' | 'standIn'
  /** What a helper shows, or else the texts that the control would send untouched. */
  readonly value: unknown
  /** Set on an `<input>` without a `value`, which a person has to fill in. */
  readonly isBlank?: boolean
  /** How many values it can send, if more than one. */
  readonly count?: number
}

const STATES: ControlState[] = ['active', 'dormant', 'disabled', 'inert']
const rankOf = ({ state, source }: Control) => 2 * STATES.indexOf(state) + Number(source === 'standIn')

export class Drawing {
  /** For each name, what its controls come to. */
  readonly byName = new Map<string, Control>()
  readonly active = new Controls()
  /** Those outside rows that may come to life. */
  readonly dormant = new Map<string, ControlKind>()

  /** `lists` are those of `rowsFor`. */
  constructor(
    readonly controls: readonly Control[],
    readonly lists: readonly FormField[] = [],
  ) {
    for (const control of controls) {
      const earlier = this.byName.get(control.field.name)
      this.byName.set(control.field.name, earlier ? joined(earlier, control) : control)
    }
    for (const list of lists) this.active.add(list, 'rows')
    for (const { field, kind, state } of this.byName.values()) {
      if (state === 'active') this.active.add(field, kind)
      else if (state !== 'disabled' && !field.isInRow) this.dormant.set(field.pattern, kind)
    }
  }
}

function joined(first: Control, second: Control): Control {
  const [better, other] = rankOf(second) < rankOf(first) ? [second, first] : [first, second]
  if (rankOf(better) < rankOf(other)) {
    return better.state !== 'active' && other.kind === 'secret' ? { ...better, kind: 'secret' } : better
  }
  const kind = together(first.kind, second.kind)
  const ofHelper = [first, second].find(({ source }) => source === 'helper')
  if (ofHelper) return { ...ofHelper, kind }
  return {
    ...first,
    kind,
    value: [first.value, second.value].flat(),
    isBlank: first.isBlank && second.isBlank,
  }
}
