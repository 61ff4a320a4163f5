/** The rows of lists: which of the record's rows each one is, and the buttons that add and remove one. */
import { childName } from '../../input/field-names.js'
import type { FieldNode } from '../../input/field-tree.js'
import { shownShape } from '../../input/preprocess.js'
import type { Shape } from '../../input/shape.js'
import type { BoundField } from './bound-field.js'
import { keysOf, shapeAt } from '../controls.js'
import type { RowButton } from '../hidden-fields.js'
import { digestOf, NEW_ROW } from '../manifest.js'

interface Match {
  key: string
  node: FieldNode
  /** The record's row: its place, and its value. */
  index: number
  first: unknown
}

export const digestOfRow = (row: BoundField) => digestOf(`row ${row.shown}`)

/** A row that the form began with, and that the record has no longer, as far as anyone can tell. */
const GONE = -2

/** Where each row that the form began with is in the record now. Someone else may have added or removed rows before it. */
function placesNow(list: BoundField, stored: BoundField[], shown: ReadonlyMap<string, string>): number[] {
  const atFirst: string[] = []
  for (let digest; (digest = shown.get(childName(list.name, atFirst.length)));) atFirst.push(digest)
  // Within a row, the names are those of today's numbering, and the row as a whole has been matched.
  if (list.isInRow || atFirst.length === 0) return [...stored.keys()]
  const now = stored.map(digestOfRow)
  const moved = indexesBy([...now.entries()].filter(([index, digest]) => atFirst[index] !== digest))
  const places = atFirst.map((digest, index) => (now[index] === digest ? index : moved.get(digest)?.pop()))
  // A row that someone else has edited is known by its neighbours.
  const taken = new Set(places)
  let next = 0
  return places.map((place, index) => {
    const isBetweenThem =
      !taken.has(next) && next < now.length && (places[index + 1] ?? next + 1) === next + 1
    const isLastOfBoth = index + 1 < places.length || next + 1 === now.length
    const found = place ?? (isBetweenThem && isLastOfBoth && now.length >= atFirst.length ? next : GONE)
    if (found !== GONE) next = found + 1
    return found
  })
}

/** Each list is in reverse, so that `pop()` gives the first. */
function indexesBy(texts: [index: number, text: string][]): Map<string, number[]> {
  const indexes = new Map<string, number[]>()
  for (const [index, text] of texts.reverse()) if (!indexes.get(text)?.push(index)) indexes.set(text, [index])
  return indexes
}

/**
 * A row keeps the fields that have no control, such as its id, so it must never be taken for another. A script may have
 * renumbered the rows. So an untouched row is known by its content, and a changed one by its place only while nothing
 * suggests that rows have moved.
 */
export function matchRows(
  list: BoundField,
  originOf: (row: FieldNode) => number,
  shown: ReadonlyMap<string, string>,
): Match[] {
  const firstRows = list.firstRows()
  const places = placesNow(list, firstRows, shown)
  const sent = list.sentRows().flatMap(([key, { node, sent: text }]) => {
    const origin = node ? originOf(node) : NEW_ROW
    return node ? { key, node, text, origin, place: places[origin] ?? GONE } : []
  })
  const unmatched = new Set(sent.filter(({ origin }) => origin !== NEW_ROW))
  const free = new Set(firstRows.keys())
  const matches: Match[] = []
  function match(row: (typeof sent)[number], index: number | undefined): boolean {
    if (index === undefined || !free.delete(index)) return false
    unmatched.delete(row)
    matches.push({ key: row.key, node: row.node, index, first: firstRows[index]?.first })
    return true
  }

  for (const row of unmatched) if (firstRows[row.place]?.shown === row.text) match(row, row.place)
  const byText = indexesBy([...free].map((index) => [index, firstRows[index]?.shown ?? '']))
  let haveMoved = false
  for (const row of unmatched) haveMoved = match(row, byText.get(row.text)?.pop()) || haveMoved
  const mayBeRenumbered =
    list.control !== 'rows' &&
    sent.length < places.length &&
    sent.every(({ origin }, index) => origin === index)
  if (!haveMoved && !mayBeRenumbered) for (const row of unmatched) match(row, row.place)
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
