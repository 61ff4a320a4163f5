/** Goes through a form that edits a record, and notes what is to become of each field. It changes nothing: apply.ts does. */
import { FieldNode } from '../../input/field-tree.js'
import { type BoundField, isNothing } from './bound-field.js'
import { type ChangedBy, type Decision, decide, type FieldFacts } from './decide.js'
import { digestOfCell, digestOfField, type Side } from './digests.js'
import { controlOf, isEmptied, isEmptySecret, isMeantToGo } from './field-facts.js'
import type { InitialValues } from './initial-values.js'
import { inStoredOrder, matchRows, type OpenedRow, type RowMatch, type RowSource } from './rows.js'

export type Step =
  /** `fill` makes an optional object present, and `drop` leaves out an entry that someone else has taken away. */
  | { action: 'keep' | 'keepUnseen' | 'clear' | 'fill' | 'drop'; bound: BoundField }
  | { action: 'arrange'; bound: BoundField; rows: BoundField[] }

export interface Conflict {
  message: string
  /** What holds the other person's version. */
  theirs: BoundField[]
}

export interface PlanSource extends RowSource {
  readonly merges: boolean
  /** The nodes of disabled controls, which the server has filled in. */
  readonly disabled: ReadonlySet<FieldNode>
  /** The names, in the record, of the fields whose controls do not show the initial value. */
  readonly unshown: ReadonlySet<string>
  /** Whether the form shows this field's value, so that an answer may depend on it. */
  isOnPage(bound: BoundField): boolean
}

/** Whether one side of a field is as the form was opened. Undefined where the form does not remember. */
type Memory = (bound: BoundField, side: Side) => boolean | undefined
const NO_MEMORY: Memory = () => undefined

export class Plan {
  readonly steps: Step[] = []
  readonly conflicts = new Map<string, Conflict>()
  /** The manifest's digests, for a form that shows its conflicts. Saving that form overrules them. */
  readonly acknowledged = { shown: new Map<string, string>(), known: new Map<string, string>() }
  /** The top-level controls that only someone else has changed. */
  readonly theirs: BoundField[] = []
  /** For each row that stands for one of the record, the index there. */
  readonly places = new Map<FieldNode, number>()
  /** The top-level fields of which this person has changed nothing. */
  readonly untouched = new Set<string>()
  /** Whether it uses a stored value that was not sent, which it may do only once the manifest has been checked. */
  usesStored = false
  #changes = 0

  constructor(
    private readonly source: PlanSource,
    root: BoundField,
    { kept, isOfRecord }: InitialValues,
  ) {
    const { merges, edit } = source
    const memory: Memory = (bound, side) => {
      const digest = edit.shown.get(bound.field.name)
      return digest === undefined ? undefined : digest === digestOfField(bound, side)
    }
    for (const [name, bound] of root.parts) {
      const isSilent = !bound.hasControl && !bound.node
      const mayKeep = isSilent
        ? isOfRecord && (kept.has(name) || bound.initial !== undefined)
        : kept.has(name)
      if (!mayKeep) continue
      const before = this.#changes
      this.#visit(bound, merges ? memory : NO_MEMORY)
      if (this.#changes === before) this.untouched.add(name)
    }
  }

  #visit(bound: BoundField, memory: Memory): Decision {
    const { node, initial } = bound
    if (node?.isWithheld) return 'take'
    const facts = this.#factsOf(bound, memory)
    const { control, changedBy, isDisabled } = facts
    if (!isDisabled && this.#isDecidedByParts(bound)) return this.#visitObject(bound, memory)

    const decision = decide(facts)
    const isShownAtTop = bound.isOneControl && bound.field.keys.length === 1 && this.source.isOnPage(bound)
    if (changedBy === 'other' && isShownAtTop) this.theirs.push(bound)
    if (control === 'rows' && !isDisabled) {
      this.usesStored = true
      const staysWhole = changedBy === 'other' ? !this.#holdsUnshown(bound) : changedBy === 'nobody' && !node
      if (!staysWhole) return this.#visitRows(bound, decision)
    }
    this.usesStored ||= decision === 'keep' && (control ? changedBy === 'other' : !isNothing(initial))
    return this.#note(bound, decision, control !== undefined || isDisabled)
  }

  #factsOf(bound: BoundField, memory: Memory): FieldFacts {
    const { node, names } = bound
    const { shape } = bound.field
    const { disabled, unshown, edit } = this.source
    const control = controlOf(bound)
    const isDisabled = node !== undefined && disabled.has(node)
    const mayBeCheckbox = shape?.isYesOrNo || shape?.kind === 'list' || shape?.kind === 'choice'
    return {
      control,
      isSent: node !== undefined,
      isDisabled,
      isUnshown: unshown.has(names.stored?.name ?? ''),
      mayBeUnticked: !edit.isComplete && mayBeCheckbox,
      changedBy: control && !isDisabled ? this.#changedBy(bound, memory) : 'me',
      isEmptied: control !== undefined && isEmptied(bound),
    }
  }

  /** So is an object of which something has a control, was sent, or may have got a checkbox later. */
  #isDecidedByParts(bound: BoundField): boolean {
    const { node, field, initial } = bound
    if (bound.isOneControl || bound.hasRows || field.isSecret || node?.values.length) return false
    const mayHaveLateParts =
      !this.source.edit.isComplete && Boolean(field.shape?.fields.size) && !isNothing(initial)
    return node !== undefined || bound.hasControl || mayHaveLateParts
  }

  #note(bound: BoundField, decision: Decision, hasControl = true): Decision {
    if (decision === 'keep') this.steps.push({ action: hasControl ? 'keep' : 'keepUnseen', bound })
    else if (!isEmptySecret(bound)) this.#changes++
    if (decision === 'clear') this.steps.push({ action: 'clear', bound })
    if (decision === 'conflict') this.#noteConflict(bound)
    return decision
  }

  #holdsUnshown({ field }: BoundField): boolean {
    return !field.isInRow && [...this.source.unshown].some((name) => name.startsWith(`${field.name}[`))
  }

  #changedBy(bound: BoundField, memory: Memory): ChangedBy {
    if (bound.countsAsSent) return bound.hasChanged ? 'me' : 'nobody'
    // A manifest may name any field, and must not learn whether a value that it guessed is the stored one.
    if (memory !== NO_MEMORY && !this.source.isOnPage(bound)) return memory(bound, 'sent') ? 'other' : 'me'
    if (!bound.hasChanged) return 'nobody'
    if (memory(bound, 'shown') !== false) return 'me'
    return memory(bound, 'sent') ? 'other' : 'both'
  }

  #noteConflict(bound: BoundField): void {
    this.usesStored = true
    this.conflicts.set(bound.field.name, { message: 'front.conflict', theirs: [bound] })
    const { shown, known } = this.acknowledged
    let row: BoundField | undefined = bound
    while (row?.parent?.field.isInRow) row = row.parent
    const name = row?.names.opened?.name ?? ''
    if (!bound.field.isInRow) shown.set(name, digestOfField(bound, 'shown'))
    else {
      known.set(
        name,
        `${known.get(name) ?? this.source.edit.known.get(name)} ${digestOfCell(bound, 'shown')}`,
      )
    }
  }

  #visitObject(object: BoundField, memory: Memory): Decision {
    const { field, initial } = object
    const { shape } = field
    if (shape?.isOptional || shape?.isNullable) {
      const changed = object.merged().filter((part) => part.hasChanged)
      const by = changed.map((part) => this.#changedBy(part, memory))
      const isUntouched = !object.hasChanged || (by.length > 0 && by.every((one) => one === 'other'))
      this.usesStored ||= by.includes('other')
      if (isUntouched && isNothing(initial)) return this.#note(object, 'keep')
      if (object.sent === '' && !by.includes('other') && isMeantToGo(object)) {
        for (const [index, part] of changed.entries()) if (by[index] === 'both') this.#noteConflict(part)
        return this.#note(object, 'clear')
      }
    }

    for (const [key, part] of object.parts) {
      const isEntry = !shape?.fields.has(key)
      // A script has taken this entry of a z.record() away, or has written all of them itself.
      const wasRemoved = !part.node && (part.hasControl ? part.control !== 'checkbox' : !object.hasControl)
      if (isEntry && wasRemoved) this.#changes++
      else if (this.#visit(part, memory) === 'keep' && isEntry && part.initial === undefined && part.node) {
        this.steps.push({ action: 'drop', bound: part })
      }
    }
    if (!isNothing(initial)) this.steps.push({ action: 'fill', bound: object })
    return 'take'
  }

  #visitRows(list: BoundField, decision: Decision): Decision {
    const match = matchRows(list, this.source)
    const { node, field } = list
    const areAllRows = !node || (node.values.length === 0 && node.numbered() !== undefined)
    if (
      this.source.merges &&
      !field.isInRow &&
      match.areDistinct &&
      areAllRows &&
      this.source.isOnPage(list)
    ) {
      // Both have made the same change, or the form is sent a second time.
      return list.hasChanged || this.#holdsUnshown(list)
        ? this.#mergeRows(list, match)
        : this.#note(list, 'keep')
    }
    if (decision === 'keep' && list.hasChanged) return this.#note(list, decision)
    for (const { row } of match.sent) this.#visitRow(row, NO_MEMORY)
    const isSameRows = match.sent.every(({ opened }, index) => opened?.now?.index === index)
    if (!node || decision === 'conflict') return this.#note(list, decision)
    if (list.hasChanged || !isSameRows) this.#changes++
    return 'take'
  }

  #visitRow(row: BoundField, memory: Memory): void {
    if (!row.node || !row.names.stored) return
    this.places.set(row.node, Number(row.names.stored.key))
    this.#visit(row, memory)
  }

  /** Each row is merged by itself. The list gets the order of whoever has changed it, and the new rows of both. */
  #mergeRows(list: BoundField, { stored, opened, sent }: RowMatch): Decision {
    const known = new Set(opened.map(({ now }) => now?.row))
    const added = stored.filter((row) => !known.has(row))
    const addedTexts = new Set(added.map((row) => row.shown))
    const mine = sent.flatMap(({ row, opened: origin, isUntouched }) => {
      if (!origin) return addedTexts.delete(row.sent) ? [] : row
      if (!origin.now) return isUntouched ? [] : this.#revive(row)
      const { cells, content, now } = origin
      this.#visitRow(
        row,
        content === now.content ? NO_MEMORY : (cell, side) => cells.includes(digestOfCell(cell, side)),
      )
      return row
    })
    const theirs = added.map(({ names, initial }) => {
      const index = Number(names.stored?.key)
      const row = list.row(index, new FieldNode(), { index, item: initial })
      if (row.node) this.places.set(row.node, index)
      this.steps.push({ action: 'keep', bound: row })
      return row
    })
    const stillThere = new Set(sent.map((one) => one.opened))
    this.#noteRemovals(
      list,
      opened.filter((row) => !stillThere.has(row)),
    )

    const indexes = sent.flatMap((one) => one.opened?.index ?? [])
    const keptOrder = indexes.every((index, at) => index >= (indexes[at - 1] ?? 0))
    if (!keptOrder || indexes.length !== opened.length || indexes.length !== sent.length) this.#changes++
    const rows = keptOrder ? inStoredOrder(mine, theirs) : [...mine, ...theirs]
    this.steps.push({ action: 'arrange', bound: list, rows })
    return rows.length === 0 && isEmptied(list) ? this.#note(list, 'clear') : 'take'
  }

  #revive(row: BoundField): BoundField {
    this.#changes++
    this.conflicts.set(row.field.name, { message: 'front.rowRemoved', theirs: [] })
    return row
  }

  #noteRemovals(list: BoundField, removed: OpenedRow[]): void {
    const theirs = removed.flatMap(({ index, content, now }) => {
      if (!now || now.content === content) return []
      this.acknowledged.shown.set(list.field.child(String(index)).name, now.content)
      return now.row
    })
    if (theirs.length > 0) this.conflicts.set(list.field.name, { message: 'front.removedRowChanged', theirs })
  }
}
