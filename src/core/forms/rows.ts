/** The rows of lists: which of the record's rows each one is, and the buttons that add and remove one. */
import { childName } from '../input/field-names.js'
import type { FieldNode } from '../input/field-tree.js'
import { shownShape } from '../input/preprocess.js'
import type { Shape } from '../input/shape.js'
import type { BoundField } from './bound-field.js'
import { keysOf, shapeAt } from './controls.js'
import type { RowButton } from './hidden-fields.js'
import { NEW_ROW } from './manifest.js'

interface Match {
  key: string
  node: FieldNode
  /** The record's row: its place, and its value. */
  index: number
  first: unknown
}

/**
 * A row keeps the fields that have no control, such as its id, so it must never be taken for another. A script may have
 * renumbered the rows, and someone else may have changed the list. So an untouched row is known by its content, and a changed
 * one by its place only while nothing suggests that rows have moved.
 */
export function matchRows(list: BoundField, originOf: (row: FieldNode) => number): Match[] {
  const firstRows = list.firstRows()
  const sent = list
    .sentRows()
    .flatMap(([key, row]) =>
      row.node ? { key, node: row.node, text: row.sent, origin: originOf(row.node) } : [],
    )
  const unmatched = new Set(sent.filter(({ origin }) => origin !== NEW_ROW))
  const free = new Set(firstRows.keys())
  const matches: Match[] = []
  function match(row: (typeof sent)[number], index: number | undefined): boolean {
    if (index === undefined || !free.delete(index)) return false
    unmatched.delete(row)
    matches.push({ key: row.key, node: row.node, index, first: firstRows[index]?.first })
    return true
  }

  for (const row of unmatched) if (firstRows[row.origin]?.shown === row.text) match(row, row.origin)
  const byText = new Map<string, number[]>()
  for (const index of [...free].reverse()) {
    const text = firstRows[index]?.shown ?? ''
    if (!byText.get(text)?.push(index)) byText.set(text, [index])
  }
  let haveMoved = false
  for (const row of unmatched) haveMoved = match(row, byText.get(row.text)?.pop()) || haveMoved
  const mayBeRenumbered =
    list.control !== 'rows' &&
    sent.length < firstRows.length &&
    sent.every(({ origin }, index) => origin === index)
  if (!haveMoved && !mayBeRenumbered) for (const row of unmatched) match(row, row.origin)
  return matches
}

/** Each row in a tree, by the name that it gets once the gaps between the numbers are closed, and by the name that it came with. */
export function* rowsIn(
  node: FieldNode,
  given: Shape | undefined,
  name = '',
  sentName = '',
): Generator<{ row: FieldNode; name: string; sentName: string; key: string }> {
  const shape = shownShape(given)
  const rows = shape?.kind === 'list' ? node.numbered() : undefined
  for (const [index, [key, child]] of (rows ?? [...(node.children ?? [])]).entries()) {
    if (!shape?.child(key)) continue
    const names = { name: childName(name, rows ? index : key), sentName: childName(sentName, key) }
    if (rows) yield { row: child, key, ...names }
    if (child.children) yield* rowsIn(child, shape.child(key), names.name, names.sentName)
  }
}

/** The row by this name, which is made if all its controls were silent. Undefined if the schema has no such row. */
export function rowAt(root: FieldNode, input: Shape | undefined, name: string): FieldNode | undefined {
  const keys = keysOf(name, input)
  const isRow = /^\d+$/.test(keys.at(-1) ?? '') && shapeAt(keys.slice(0, -1), input)?.kind === 'list'
  return isRow ? keys.reduce((node, key) => node.child(key), root) : undefined
}

/** Undefined where the button names no list. The schema's `min` and `max` hold, whatever the page allowed. */
export function pressRowButton(
  root: FieldNode,
  input: Shape | undefined,
  { action, name }: RowButton,
): { list: FieldNode; added?: FieldNode } | undefined {
  const keys = keysOf(name, input)
  const key = action === 'remove' ? keys.pop() : undefined
  const shape = shapeAt(keys, input)
  if (shape?.kind !== 'list') return undefined
  const list = keys.reduce((node, part) => node.child(part), root)
  const rows = list.numbered()
  if (!rows) return undefined

  if (key !== undefined) {
    if (rows.length > (shape.bound('minimum') ?? 0)) list.children?.delete(key)
    return { list }
  }
  if (rows.length >= (shape.bound('maximum') ?? Infinity)) return { list }
  return { list, added: list.child(String(Number(rows.at(-1)?.[0] ?? -1) + 1)) }
}

/** How many fields a part of the tree has sent. */
export function fieldsIn({ values, children }: FieldNode): number {
  return [...(children?.values() ?? [])].reduce((count, child) => count + fieldsIn(child), values.length)
}
