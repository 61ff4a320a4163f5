import { clockTimeOf } from '../../base/time-zones.js'
import type { Zoned } from '../../i18n/dates.js'
import type { Locale } from '../../i18n/locale.js'
import { dayOf, keysIn, partOf, textOf, textsOf } from '../../input/as-text.js'
import type { FieldNode } from '../../input/field-tree.js'
import { shownShape } from '../../input/preprocess.js'
import { parseBoolean, parseDate, parseNumber } from '../../input/scalars.js'
import type { ControlKind, Controls } from '../controls.js'
import { byKey, type FormField } from '../form-field.js'

/** What all fields of one form share. */
export interface BoundForm {
  readonly visitor: Zoned & { readonly language: Locale }
  readonly controls: Controls
  /** The names that have a control, where the server has just drawn the form. The rows of one list may differ in them. */
  readonly drawn?: ReadonlySet<string> | undefined
}

/** A field has three names where its row has moved: in the form that was sent, in the record now, and when the form was opened. */
export interface Names {
  readonly stored: FormField | undefined
  readonly opened: FormField | undefined
}

/** Stands for something that was sent, and that no control can have shown. */
const UNKNOWN = '?'

/** Reads the same in each language, and is written as JavaScript writes it. */
const PLAIN_NUMBER = /^(0|[1-9]\d{0,11})(\.\d?[1-9])?$/

export const isNothing = (value: unknown) => value === undefined || value === null

/**
 * One field of a form that edits a record: its initial value, its control, and what was sent for it.
 *
 * `shown` and `sent` are texts that are equal if the control came back as it would be drawn now. They hold no more than the
 * control can: a date control has no time, and an unticked checkbox cannot tell false from null.
 */
export class BoundField {
  readonly control: ControlKind | undefined
  #parts: Map<string, BoundField> | undefined
  #storedRows: BoundField[] | undefined
  #sentRows: BoundField[] | undefined
  #shown: string | undefined
  #sent: string | undefined

  constructor(
    readonly form: BoundForm,
    readonly field: FormField,
    readonly initial: unknown,
    readonly node?: FieldNode,
    readonly parent?: BoundField,
    readonly names: Names = { stored: field, opened: field },
  ) {
    const kind = form.controls.kinds.get(field.pattern)
    const isLeftOut =
      field.isInRow && kind !== 'rows' && names.stored && form.drawn?.has(names.stored.name) === false
    this.control = isLeftOut ? undefined : kind
  }

  /** Whether it, or any part of it, has a control. */
  get hasControl(): boolean {
    const { controls } = this.form
    const { pattern } = this.field
    return this.control !== undefined || (!controls.kinds.has(pattern) && controls.covers(pattern))
  }

  /** Whether one control, or one group of checkboxes, stands for all of it. */
  get isOneControl(): boolean {
    return this.control !== undefined && this.control !== 'rows'
  }

  get hasRows(): boolean {
    return !this.isOneControl && this.field.shape?.kind === 'list'
  }

  /** The fields of an object, by key. */
  get parts(): Map<string, BoundField> {
    if (this.#parts) return this.#parts
    const { form, field, initial, node, names } = this
    const parts = (this.#parts = new Map<string, BoundField>())
    const hasMoved = field.isInRow && (names.stored !== field || names.opened !== field)
    const add = (part: FormField) => {
      const { key } = part
      if (parts.has(key) || key === '__proto__' || !part.schema) return
      const below = hasMoved
        ? { stored: names.stored?.child(key), opened: names.opened?.child(key) }
        : undefined
      parts.set(key, new BoundField(form, part, partOf(initial, key), node?.children?.get(key), this, below))
    }
    for (const part of field.declared) add(part)
    if (field.takesOtherKeys) {
      const ofControls = field.isInRow ? [] : form.controls.keysBelow(field.pattern)
      for (const key of [...ofControls, ...(node?.children?.keys() ?? []), ...keysIn(initial)]) {
        add(field.child(key))
      }
    }
    return parts
  }

  /** The rows that the record has now. */
  storedRows(): BoundField[] {
    if (this.#storedRows) return this.#storedRows
    const items: unknown[] =
      this.initial instanceof Set || Array.isArray(this.initial) ? [...this.initial] : []
    return (this.#storedRows = items.map((item, index) => this.row(index, undefined, { index, item }, index)))
  }

  /** The rows that were sent, before it is known which stored ones they are. Undefined unless all are numbered. */
  sentRows(): BoundField[] | undefined {
    return (this.#sentRows ??= this.node?.numbered()?.map(([, node], index) => this.row(index, node)))
  }

  /** A row at this index of the form. `stored` is the record's row that it stands for, and `opened` its index at first. */
  row(
    index: number,
    node?: FieldNode,
    stored?: { index: number; item: unknown },
    opened?: number,
  ): BoundField {
    const at = (list: FormField | undefined, place: number | undefined) =>
      place === undefined ? undefined : list?.child(String(place))
    const names = { stored: at(this.names.stored, stored?.index), opened: at(this.names.opened, opened) }
    return new BoundField(this.form, this.field.child(String(index)), stored?.item, node, this, names)
  }

  /** A secret has no part in merging, nor has a hidden control outside rows, which may be the application's own version. */
  get countsAsSent(): boolean {
    return this.control === 'secret' || (this.control === 'hidden' && !this.field.isInRow)
  }

  /** The controls outside lists, and each list as a whole. */
  merged(all: BoundField[] = []): BoundField[] {
    if (!this.hasControl || this.countsAsSent) return all
    if (this.isOneControl || this.hasRows) all.push(this)
    else for (const part of this.parts.values()) part.merged(all)
    return all
  }

  get hasChanged(): boolean {
    // Most controls come back with the very text of the record.
    const { node, control, initial } = this
    if (control === 'text' && node?.values.length === 1 && node.values[0] === initial && !node.children) {
      return false
    }
    return this.sent !== this.shown
  }

  get shown(): string {
    return (this.#shown ??= this.#describeShown())
  }

  get sent(): string {
    return (this.#sent ??= this.#describeSent())
  }

  /** The texts in its control. */
  shownTexts(): string[] {
    const { visitor } = this.form
    const texts = this.field.shape?.kind === 'list' ? textsOf(this.initial) : [textOf(this.initial)]
    if (this.control !== 'day') return texts
    return texts.map((text) => {
      if (/^\d{4}-\d\d-\d\d$/.test(text)) return text
      const date = parseDate(text, visitor.timeZone, visitor.settings.dates)
      return date ? dayOf(date, visitor) : text
    })
  }

  #describeShown(): string {
    if (!this.hasControl || this.control === 'secret') return ''
    if (this.isOneControl) return this.#describe(this.shownTexts())
    return this.hasRows ? joinRows(this.storedRows().map((row) => row.shown)) : this.#joinParts('shown')
  }

  #describeSent(): string {
    const { node } = this
    if (!node) return ''
    const texts = node.values.filter((value) => typeof value === 'string')
    if (texts.length < node.values.length) return UNKNOWN
    if (this.isOneControl) return node.children ? UNKNOWN : this.#describe(texts)
    if (!this.hasControl || texts.length > 0) return UNKNOWN
    if (!this.hasRows) return this.#joinParts('sent')
    const rows = this.sentRows()?.map((row) => row.sent)
    return rows ? joinRows(rows) : UNKNOWN
  }

  #joinParts(side: 'shown' | 'sent'): string {
    const { parts, field } = this
    const inOrder = field.takesOtherKeys
      ? byKey([...parts.values()].map((part) => part.field))
      : field.declaredByKey
    let joined = ''
    for (const { key, quotedKey } of inOrder) {
      const part = parts.get(key)
      const text = side === 'shown' ? part?.shown : part?.sent
      if (text) joined += `${joined && ','}${quotedKey}(${text})`
    }
    return joined
  }

  #describe(given: string[]): string {
    const { shape } = this.field
    let texts = given.map((text) => this.#inOneSpelling(text))
    if (this.control === 'checkbox' || this.control === 'markedCheckbox') {
      texts = shape?.isYesOrNo
        ? texts.slice(-1).filter((text) => text !== 'false')
        : [...new Set(texts)].sort()
    }
    if (texts.length === 1) return texts[0] ? `[${JSON.stringify(texts[0])}]` : ''
    if (texts.every((text) => text === '')) return ''
    // A list of texts has an empty control for its next item.
    return JSON.stringify(shape?.definition.type === 'tuple' ? texts : texts.filter(Boolean))
  }

  /** So that 9,90 equals 9.9, and a text equals what a browser makes of it. */
  #inOneSpelling(text: string): string {
    const { visitor } = this.form
    const own = this.field.shape
    const shape = own?.kind === 'list' ? shownShape(own.child('0')) : own
    if (shape?.isYesOrNo) {
      const { yes, no } = shape.spelling ?? {}
      return String(text === yes || text === no ? text === yes : (parseBoolean(text) ?? text))
    }
    if (shape?.kind === 'number') {
      if (PLAIN_NUMBER.test(text)) return text
      return String(parseNumber(text, () => visitor.language.hasDecimalComma) ?? text)
    }
    // A control shows the hour that the clocks repeat as one, so the clock's time counts and not the instant.
    const date = shape?.kind === 'date' && parseDate(text, visitor.timeZone, visitor.settings.dates)
    if (date) return String(clockTimeOf(date, visitor.timeZone).getTime())
    return (
      /[\r\0]/.test(text) ? text.replace(/\r\n?/g, '\n').replaceAll('\0', '\uFFFD') : text
    ).toWellFormed()
  }
}

const joinRows = (rows: string[]) => rows.map((row) => `[${row}]`).join('')
