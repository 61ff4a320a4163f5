/** Carries a plan out: it puts stored values into the fields that were sent, before the schema sees them. */
import { convert } from '../../input/convert.js'
import { codecOf } from '../../input/definitions.js'
import { FieldNode } from '../../input/field-tree.js'
import { storeIn } from '../../input/stored.js'
import { type BoundField, isNothing } from './bound-field.js'
import { ExactValues } from './exact-values.js'
import type { InitialValues } from './initial-values.js'
import type { Step } from './plan.js'

/** The record's own value, where it is known. */
type Own = { value: unknown } | undefined

export function apply(steps: readonly Step[], { own }: InitialValues): ExactValues {
  const exact = new ExactValues()
  const ownOf = ({ names: { stored } }: BoundField): Own =>
    stored && own.has(stored.keys[0] ?? '') ? { value: stored.valueIn(own) } : undefined

  for (const step of steps) {
    const { bound } = step
    const node = nodeOf(bound)
    if (step.action === 'keep') keep(bound, node, ownOf(bound), exact)
    else if (step.action === 'keepUnseen') keepUnseen(bound, node, ownOf(bound), exact)
    else if (step.action === 'fill') node.isFilled = true
    else if (step.action === 'drop') node.isWithheld = true
    else if (step.action === 'arrange') {
      node.children = new Map(step.rows.map((row, index) => [String(index), nodeOf(row)]))
    } else {
      if (bound.hasRows) node.children = undefined
      if (!bound.node || bound.hasRows) node.values = ['']
      exact.clear(node)
    }
  }
  return exact
}

/** The field's place in the tree, which is made if nothing was sent for it. */
function nodeOf({ node, parent, field }: BoundField): FieldNode {
  return node ?? (parent ? nodeOf(parent).child(field.key) : new FieldNode())
}

function keep(bound: BoundField, node: FieldNode, own: Own, exact: ExactValues): void {
  const { initial, control } = bound
  const { schema, shape } = bound.field
  // The form showed the schema's default, and the person has emptied it.
  if (bound.hasControl && initial === undefined && shape?.defaultValue !== undefined) return
  // Where the schema takes a day as text, a Date in the record would not do.
  const isDayAsText = control === 'day' && shape?.kind === 'string' && initial instanceof Date
  storeIn(node, isDayAsText ? bound.shownTexts()[0] : initial, schema)
  if (own) exact.keep(node, own.value)
}

/** Nobody could correct an error in a field without a control, so the schema gets its value only where that does no harm. */
function keepUnseen(bound: BoundField, node: FieldNode, own: Own, exact: ExactValues): void {
  const { initial } = bound
  const { schema } = bound.field
  if (!schema || isNothing(initial) || !own) return keep(bound, node, own, exact)
  const trial = new FieldNode()
  storeIn(trial, initial, schema)
  const fits = schema.accepts(
    convert(trial, schema, '', { isForm: false, maxItems: Infinity, hasDecimalComma: () => false }),
  )
  const transforms = schema.isPiped && !schema.preprocessed && !codecOf(schema.schema)
  if (fits ?? (!schema.isOptional || transforms)) return keep(bound, node, own, exact)
  storeIn(node, undefined, schema)
  // A value that the schema would refuse stays out, unless false, [] or a default would take its place.
  if (fits === undefined || schema.schema._zod.def.type !== 'optional') exact.force(node, own.value)
}
