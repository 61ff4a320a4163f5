/**
 * Which of the record's rows each row of a form is. A row keeps its fields without a control, such as its id, so it must never
 * be taken for another. Two things may have moved it: a script in the page, and someone else's save.
 */
import type { FieldNode } from '../../input/field-tree.js'
import { type EditManifest, NEW_ROW } from '../manifest.js'
import type { BoundField } from './bound-field.js'
import { digestOfRow, identityOf } from './digests.js'

/** A row as it was when the form was opened, or as it is in the record now. */
export interface Version {
  readonly content: string
  /** Empty where nothing but its content tells it from the others. */
  readonly identity: string
}

export interface OpenedRow extends Version {
  readonly index: number
  /** The digests of its fields. */
  readonly cells: readonly string[]
  /** The same row in the record now. Undefined where it is gone, as far as anyone can tell. */
  readonly now: (Version & { readonly index: number; readonly row: BoundField }) | undefined
}

export interface RowSource {
  readonly edit: EditManifest
  /** Undefined where the manifest's identities were made with another key, or not at all. */
  readonly rowKey: string | undefined
  /** The index that the page gave a row for its origin. */
  readonly originOf: (row: FieldNode) => number
  /** The rows whose origin has come in their own `_row`, and so is certain. */
  readonly marks: ReadonlyMap<FieldNode, number>
  /** The origins of the rows that `rowsFor` drew for this list on the page that was sent. */
  readonly drawnRowsOf: (list: FieldNode) => number[] | undefined
}

export interface RowMatch {
  readonly stored: BoundField[]
  readonly opened: OpenedRow[]
  /** In the form's order. A new row has no `opened`. */
  readonly sent: { row: BoundField; opened: OpenedRow | undefined; isUntouched: boolean }[]
  /** Whether each row that the form began with has an identity of its own. */
  readonly areDistinct: boolean
}

export function matchRows(list: BoundField, source: RowSource): RowMatch {
  const stored = list.storedRows()
  const { rowKey } = source
  const now = stored.map((row, index) => ({
    row,
    index,
    content: digestOfRow(row, 'shown'),
    identity: rowKey === undefined ? '' : identityOf(row, rowKey),
  }))
  const isTuple = list.field.shape?.definition.type === 'tuple'
  const remembered = isTuple ? undefined : rememberedRows(list, source)
  const then = remembered ?? now.map((version) => ({ ...version, cells: [] }))
  const places = pair<Version>(then, now, [(row) => `${row.identity} ${row.content}`, (row) => row.identity])
  const opened = then.map((row, index) => ({ ...row, index, now: now[places[index] ?? -1] }))

  const nodes = (list.node?.numbered() ?? []).map(([, node]) => node)
  const contents = (list.sentRows() ?? []).map((row) => digestOfRow(row, 'sent'))
  const drawn = (list.node && source.drawnRowsOf(list.node)) ?? [...then.keys()]
  const onPage = new Map(
    drawn.flatMap((origin) => (then[origin] ? [[origin, then[origin].content] as const] : [])),
  )
  const hasNoGaps = nodes.every((node, index) => list.node?.children?.get(String(index)) === node)
  const numbers = nodes.map((node) => source.originOf(node))
  const origins = nodes.some((node) => source.marks.has(node))
    ? markedOrigins(
        nodes.map((node) => source.marks.get(node)),
        contents,
        onPage,
      )
    : guessedOrigins(numbers, contents, onPage, nodes.length < drawn.length && hasNoGaps)
  const sent = nodes.map((node, index) => {
    const origin = opened[origins[index] ?? NEW_ROW]
    const place = origin?.now && { index: origin.now.index, item: origin.now.row.initial }
    const row = list.row(index, node, place, origin?.index)
    return { row, opened: origin, isUntouched: contents[index] === origin?.content }
  })

  const identities = (then.length > 0 ? then : now).map(({ identity }) => identity)
  const areDistinct = remembered !== undefined && new Set(['', ...identities]).size > identities.length
  return { stored, opened, sent, areDistinct }
}

/** Undefined where the form remembers nothing of this list, so that the record's rows of today must stand in. */
function rememberedRows(list: BoundField, { edit, rowKey }: RowSource) {
  const rows: (Version & { cells: string[] })[] = []
  for (;;) {
    const name = list.names.opened?.child(String(rows.length)).name ?? ''
    const content = edit.shown.get(name)
    if (content === undefined) return rows.length > 0 || rowKey !== undefined ? rows : undefined
    const [identity = '', ...cells] = rowKey === undefined ? [] : (edit.known.get(name)?.split(' ') ?? [])
    rows.push({ content, identity, cells })
  }
}

/** For each of `from`, the index of one of `to` with the same key, by the first key that finds one. No two get the same. */
function pair<Row>(
  from: readonly Row[],
  to: readonly Row[],
  keys: ((row: Row) => string)[],
): (number | undefined)[] {
  const places: (number | undefined)[] = from.map(() => undefined)
  const free = new Map(to.entries())
  for (const keyOf of keys) {
    // Among equal rows, one that has stayed in its place comes first.
    from.forEach((row, index) => {
      const there = places[index] === undefined && free.get(index)
      if (there && keyOf(row) && keyOf(row) === keyOf(there) && free.delete(index)) places[index] = index
    })
    const byKey = new Map<string, number[]>()
    for (const [index, row] of [...free].reverse()) {
      if (keyOf(row) && !byKey.get(keyOf(row))?.push(index)) byKey.set(keyOf(row), [index])
    }
    from.forEach((row, index) => free.delete((places[index] ??= byKey.get(keyOf(row))?.pop()) ?? -1))
  }
  return places
}

/** For each row that was sent, its index when the form was opened. Of a row and a script's copy of it, the unchanged one is the original. */
function markedOrigins(
  marks: readonly (number | undefined)[],
  contents: readonly string[],
  onPage: ReadonlyMap<number, string>,
): (number | undefined)[] {
  const free = new Map(onPage)
  const untouched = marks.map(
    (mark = NEW_ROW, index) => free.get(mark) === contents[index] && free.delete(mark),
  )
  return marks.map((mark = NEW_ROW, index) => (untouched[index] || free.delete(mark) ? mark : undefined))
}

/**
 * The same for rows without marks: those of release 1.2, or that a script has written anew. `onPage` has the content of the
 * rows that the page drew, by which an untouched row is known.
 *
 * Guess: a changed row is the one that its number says, unless another row shows that a script has moved rows, or rows are
 * missing from a list without gaps. It is wrong where a script has swapped rows and every one of them was changed, and where
 * a person has typed into one row just what another had.
 */
function guessedOrigins(
  numbers: readonly number[],
  contents: readonly string[],
  onPage: ReadonlyMap<number, string>,
  mayBeRenumbered: boolean,
): (number | undefined)[] {
  const free = new Map(onPage)
  const origins = numbers.map((number, index) =>
    free.get(number) === contents[index] && free.delete(number) ? number : undefined,
  )
  // No row before one that is still in its place has been taken out.
  const lastInPlace = origins.findLastIndex((origin) => origin !== undefined)
  const waiting = [...numbers.keys()].filter(
    (index) => origins[index] === undefined && numbers[index] !== NEW_ROW,
  )
  const unclaimed = [...free.keys()]
  const moved = pair(
    waiting.map((index) => contents[index] ?? ''),
    unclaimed.map((index) => onPage.get(index) ?? ''),
    [(content) => content],
  )
  const haveMoved = moved.some((place) => place !== undefined)
  for (const [at, index] of waiting.entries()) {
    const isInPlace = !mayBeRenumbered || index < lastInPlace
    const byNumber = isInPlace ? numbers[index] : undefined
    const origin = haveMoved ? unclaimed[moved[at] ?? -1] : byNumber
    if (origin !== undefined && free.delete(origin)) origins[index] = origin
  }
  return origins
}

/** A new row stands before the stored row that follows it in the form. */
export function inStoredOrder(mine: BoundField[], theirs: BoundField[]): BoundField[] {
  let next = Infinity
  const placed = [...theirs, ...mine].reverse().map((row) => {
    next = row.names.stored ? Number(row.names.stored.key) : next
    return { row, place: next }
  })
  return placed
    .reverse()
    .sort((a, b) => (a.place === b.place ? 0 : a.place - b.place))
    .map(({ row }) => row)
}
