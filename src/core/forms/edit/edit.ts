/** Save changes only what the person changed: every other field keeps the value that the record has now. */
import { partOf } from '../../input/as-text.js'
import { convert } from '../../input/convert.js'
import { codecOf } from '../../input/definitions.js'
import { FieldNode } from '../../input/field-tree.js'
import { storeIn } from '../../input/stored.js'
import type { BoundField } from './bound-field.js'
import type { ExactValues } from './exact-values.js'
import type { InitialValues } from './initial-values.js'
import type { Manifest } from '../manifest.js'
import { compare, mergedFields } from './merge.js'
import { matchRows } from './rows.js'
import { PASSWORD_NAME } from '../sent/typed-values.js'

/** The record's own value, where it is known. */
type Own = { value: unknown } | undefined

interface Sent {
  readonly edit: NonNullable<Manifest['edit']>
  /** The nodes of disabled controls, which the server has filled in. */
  readonly disabled: ReadonlySet<FieldNode>
  originOf(row: FieldNode): number
}

const ownPart = (own: Own, key: string): Own => own && { value: partOf(own.value, key) }
const isNothing = (value: unknown) => value === undefined || value === null

/** No form shows a password or a file, so what the record has under such a name is no first value. */
function isSecret({ control, shape, name }: BoundField): boolean {
  const item = shape?.kind === 'list' ? shape.child('0') : shape
  return control === 'secret' || item?.kind === 'file' || PASSWORD_NAME.test(name)
}

function leavesOf(field: BoundField): BoundField[] {
  const isObject = field.hasControl && !field.isOneControl && !field.hasRows
  return isObject ? [...field.parts.values()].flatMap(leavesOf) : [field]
}

/**
 * An optional object whose controls are all empty now is taken away. But an unticked checkbox is a value, and so are the
 * fields without a control, unless the object could not stay without what was emptied.
 */
function isMeantToGo(object: BoundField): boolean {
  const leaves = leavesOf(object)
  const emptied = leaves.filter(
    ({ hasChanged, control }) => hasChanged && (control === 'text' || control === 'day'),
  )
  const hasUnseenValues = leaves.some(({ hasControl, first }) => !hasControl && !isNothing(first))
  const isNeeded = ({ shape }: BoundField) =>
    !(shape?.isOptional || shape?.isNullable || shape?.takesEmptyText)
  return hasUnseenValues ? emptied.some(isNeeded) : emptied.length > 0
}

/** Puts stored values into the fields that were sent, before the schema sees them. */
export class Edit {
  /** The fields that this person and someone else have both changed. */
  readonly conflicts = new Set<string>()

  constructor(
    private readonly sent: Sent,
    private readonly exact: ExactValues,
    private readonly merges: boolean,
  ) {}

  apply(root: BoundField, tree: FieldNode, { kept, own, isOfRecord }: InitialValues): void {
    for (const [name, field] of root.parts) {
      const isSilent = !field.hasControl && !field.node
      const mayKeep = isSilent ? isOfRecord && (kept.has(name) || field.first !== undefined) : kept.has(name)
      if (mayKeep) {
        this.#visit(field, () => tree.child(name), own.has(name) ? { value: own.get(name) } : undefined)
      }
    }
  }

  /** `nodeOf` gives the field's place in the tree, which is made only if something must go there. */
  #visit(field: BoundField, nodeOf: () => FieldNode, own: Own): void {
    const { node, control } = field
    if (isSecret(field) || node?.isWithheld) return
    if (node && this.sent.disabled.has(node)) return this.#keep(field, node, own)
    // The rows of one list may differ in their controls, and all but a bare checkbox would have sent something.
    const isMissingInRow = field.isInRow && field.isOneControl && control !== 'checkbox'
    if (!node && (!field.hasControl || isMissingInRow)) return this.#visitSilent(field, nodeOf, own)
    if (!field.isOneControl && !field.hasRows) return this.#visitObject(field, nodeOf, own)
    // A field that was sent always counts.
    if (!field.hasControl) return

    const merged = this.#compare(field)
    if (merged === 'conflict') this.conflicts.add(field.name)
    if (merged === 'theirs') this.#keep(field, nodeOf(), own)
    else if (field.hasRows && node) this.#visitRows(field, own)
    else if (!field.hasChanged) this.#keep(field, nodeOf(), own)
    else if (field.sent === '' && control !== 'hidden') this.#empty(field, nodeOf)
  }

  #compare(field: BoundField): ReturnType<typeof compare> {
    return this.merges && !field.isInRow ? compare(field, this.sent.edit.shown) : undefined
  }

  #visitSilent(field: BoundField, nodeOf: () => FieldNode, own: Own): void {
    const { shape, first } = field
    if (this.sent.edit.isComplete || !shape) return this.#keepWithoutControl(field, nodeOf(), own)
    // A checkbox may have arrived after the page, and is silent because it is unticked.
    if (shape.isYesOrNo || shape.kind === 'list' || shape.kind === 'choice') return
    if (shape.fields.size > 0 && !isNothing(first)) return this.#visitObject(field, nodeOf, own)
    this.#keepWithoutControl(field, nodeOf(), own)
  }

  #visitObject(field: BoundField, nodeOf: () => FieldNode, own: Own): void {
    const { shape, first, node } = field
    if (node?.values.length) return
    const mayBeAbsent = shape?.isOptional || shape?.isNullable
    const controls = field.isInRow ? [] : mergedFields(field)
    const changed = controls.filter((part) => part.hasChanged)
    const theirs = changed.filter((part) => this.#compare(part) === 'theirs')
    const isUntouched = !field.hasChanged || (theirs.length > 0 && theirs.length === changed.length)
    if (mayBeAbsent && isUntouched && isNothing(first)) return this.#keep(field, nodeOf(), own)
    if (mayBeAbsent && field.sent === '' && theirs.length === 0 && isMeantToGo(field)) {
      for (const part of changed) if (this.#compare(part) === 'conflict') this.conflicts.add(part.name)
      return this.#empty(field, nodeOf)
    }

    for (const [key, part] of field.parts) {
      const isEntry = !shape?.fields.has(key)
      // A script has taken this entry of a z.record() away, or has written all of them itself.
      const wasRemoved = !part.node && (part.hasControl ? part.control !== 'checkbox' : !field.hasControl)
      if (isEntry && wasRemoved) continue
      this.#visit(part, () => nodeOf().child(key), ownPart(own, key))
      // Someone else has taken it away.
      if (isEntry && part.first === undefined && part.node?.stored) part.node.isWithheld = true
    }
    if (!isNothing(first)) nodeOf().isFilled = true
  }

  #visitRows(list: BoundField, own: Own): void {
    for (const { key, node, index, first } of matchRows(
      list,
      (row) => this.sent.originOf(row),
      this.sent.edit.shown,
    )) {
      this.#visit(list.part(key, first, node), () => node, ownPart(own, String(index)))
    }
  }

  #keep(field: BoundField, node: FieldNode, own: Own): void {
    const { schema, shape, first, control } = field
    // The form showed the schema's default, and the person has emptied it.
    if (field.hasControl && first === undefined && shape?.defaultValue !== undefined) return
    // Where the schema takes a day as text, a Date in the record would not do.
    const value =
      control === 'day' && shape?.kind === 'string' && first instanceof Date ? field.shownTexts()[0] : first
    storeIn(node, value, schema)
    if (own) this.exact.keep(node, own.value)
  }

  /** Nobody could correct an error in such a field, so the schema is shown its value only where that is sure to do no harm. */
  #keepWithoutControl(field: BoundField, node: FieldNode, own: Own): void {
    const { schema, first } = field
    if (!schema || isNothing(first) || !own) return this.#keep(field, node, own)
    const trial = new FieldNode()
    storeIn(trial, first, schema)
    const fits = schema.accepts(
      convert(trial, schema, '', { isForm: false, maxItems: Infinity, hasDecimalComma: () => false }),
    )
    const transforms = schema.isPiped && !schema.preprocessed && !codecOf(schema.schema)
    if (fits ?? (!schema.isOptional || transforms)) return this.#keep(field, node, own)
    storeIn(node, undefined, schema)
    // A value that the schema would refuse stays out, unless false, [] or a default would take its place.
    if (fits === undefined || schema.schema._zod.def.type !== 'optional') this.exact.force(node, own.value)
  }

  #empty(field: BoundField, nodeOf: () => FieldNode): void {
    const { shape, control } = field
    const isSilent = !field.node
    if (!(shape?.isOptional || shape?.isNullable) || (shape.isYesOrNo && control !== 'text')) return
    // A text control that sends nothing was taken away by a script.
    if (isSilent && (control === 'text' || control === 'day')) return
    const node = nodeOf()
    if (isSilent) node.values = ['']
    this.exact.clear(node)
  }
}
