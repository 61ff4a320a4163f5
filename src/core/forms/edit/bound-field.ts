import { clockTimeOf } from '../../base/time-zones.js'
import type { Zoned } from '../../i18n/dates.js'
import type { Locale } from '../../i18n/locale.js'
import { dayOf, keysIn, partOf, textOf, textsOf } from '../../input/as-text.js'
import { childName } from '../../input/field-names.js'
import type { FieldNode } from '../../input/field-tree.js'
import { shownShape } from '../../input/preprocess.js'
import { parseBoolean, parseDate, parseNumber } from '../../input/scalars.js'
import type { Shape } from '../../input/shape.js'
import { childPattern, type ControlKind, type Controls } from '../controls.js'

/** What all fields of one form share. */
export interface BoundForm extends Zoned {
  readonly controls: Controls
  readonly language: Locale
}

/** Stands for something that was sent, and that no control can have shown. */
const UNKNOWN = '?'

/**
 * One field of a form that edits a record: its first value, its control, and what was sent for it.
 *
 * `shown` and `sent` are texts that are equal if the control came back as it was drawn. They hold no more than the control
 * can: a date control has no time, and an unticked checkbox cannot tell false from null.
 */
export class BoundField {
  /** What the form shows of the schema. */
  readonly shape: Shape | undefined
  readonly control: ControlKind | undefined
  #parts: Map<string, BoundField> | undefined
  #shown: string | undefined
  #sent: string | undefined

  constructor(
    readonly form: BoundForm,
    readonly schema: Shape | undefined,
    readonly first: unknown,
    readonly node?: FieldNode,
    readonly name = '',
    readonly pattern = '',
    readonly isInRow = false,
  ) {
    this.shape = shownShape(schema)
    this.control = form.controls.kinds.get(pattern)
  }

  /** Whether it, or any part of it, has a control. */
  get hasControl(): boolean {
    return this.form.controls.covers(this.pattern)
  }

  /** Whether one control, or one group of checkboxes, stands for all of it. */
  get isOneControl(): boolean {
    return this.control !== undefined && this.control !== 'rows'
  }

  get hasRows(): boolean {
    return !this.isOneControl && this.shape?.kind === 'list'
  }

  /** The fields of an object, by key. */
  get parts(): Map<string, BoundField> {
    if (this.#parts) return this.#parts
    const { shape, first, node } = this
    const declared = shape?.fields.keys() ?? []
    const controlled = this.isInRow ? [] : this.form.controls.keysBelow(this.pattern)
    const keys = new Set([...declared, ...controlled, ...(node?.children?.keys() ?? []), ...keysIn(first)])
    const known = [...keys].filter((key) => key !== '__proto__' && shape?.child(key))
    return (this.#parts = new Map(
      known.map((key) => [key, this.part(key, partOf(first, key), node?.children?.get(key))]),
    ))
  }

  /** The rows that the list began with. */
  firstRows(): BoundField[] {
    const items: unknown[] = this.first instanceof Set || Array.isArray(this.first) ? [...this.first] : []
    return items.map((item, index) => this.part(String(index), item))
  }

  /** The rows that were sent, each with the index in its name. They have no first value until they are matched. */
  sentRows(): [key: string, row: BoundField][] {
    return (this.node?.numbered() ?? []).map(([key, node]) => [key, this.part(key, undefined, node)])
  }

  part(key: string, first: unknown, node?: FieldNode): BoundField {
    const { form, shape, name, pattern } = this
    const isInRow = this.isInRow || shape?.kind === 'list'
    return new BoundField(
      form,
      shape?.child(key),
      first,
      node,
      childName(name, key),
      childPattern(pattern, shape, key),
      isInRow,
    )
  }

  get hasChanged(): boolean {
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
    const texts = this.shape?.kind === 'list' ? textsOf(this.first) : [textOf(this.first)]
    if (this.control !== 'day') return texts
    return texts.map((text) => {
      const date = parseDate(text, this.form.timeZone, this.form.settings.dates)
      return date ? dayOf(date, this.form) : text
    })
  }

  #describeShown(): string {
    if (!this.hasControl || this.control === 'secret') return ''
    if (this.isOneControl) return this.#describe(this.shownTexts())
    return this.hasRows ? joinRows(this.firstRows().map((row) => row.shown)) : this.#joinParts('shown')
  }

  #describeSent(): string {
    const { node } = this
    if (!node) return ''
    const texts = node.values.filter((value) => typeof value === 'string')
    if (texts.length < node.values.length) return UNKNOWN
    if (this.isOneControl) return node.children ? UNKNOWN : this.#describe(texts)
    if (!this.hasControl || texts.length > 0) return UNKNOWN
    if (!this.hasRows) return this.#joinParts('sent')
    return node.numbered() ? joinRows(this.sentRows().map(([, row]) => row.sent)) : UNKNOWN
  }

  #joinParts(side: 'shown' | 'sent'): string {
    const filled = [...this.parts].filter(([, part]) => part[side] !== '')
    return filled
      .map(([key, part]) => `${JSON.stringify(key)}(${part[side]})`)
      .sort()
      .join()
  }

  #describe(given: string[]): string {
    let texts = given.map((text) => this.#inOneSpelling(text))
    if (this.control === 'checkbox' || this.control === 'markedCheckbox') {
      texts = this.shape?.isYesOrNo
        ? texts.slice(-1).filter((text) => text !== 'false')
        : [...new Set(texts)].sort()
    }
    if (texts.every((text) => text === '')) return ''
    // A list of texts has an empty control for its next item.
    return JSON.stringify(this.shape?.definition.type === 'tuple' ? texts : texts.filter(Boolean))
  }

  /** So that 9,90 equals 9.9, and a text equals what a browser makes of it. */
  #inOneSpelling(text: string): string {
    const { language, timeZone, settings } = this.form
    const shape = this.shape?.kind === 'list' ? shownShape(this.shape.child('0')) : this.shape
    if (shape?.isYesOrNo) {
      const { yes, no } = shape.spelling ?? {}
      return String(text === yes || text === no ? text === yes : (parseBoolean(text) ?? text))
    }
    if (shape?.kind === 'number') return String(parseNumber(text, () => language.hasDecimalComma) ?? text)
    // A control shows the hour that the clocks repeat as one, so the clock's time counts and not the instant.
    const date = shape?.kind === 'date' && parseDate(text, timeZone, settings.dates)
    if (date) return String(clockTimeOf(date, timeZone).getTime())
    return text.replace(/\r\n?/g, '\n').replaceAll('\0', '\uFFFD').toWellFormed()
  }
}

const joinRows = (rows: string[]) => rows.map((row) => `[${row}]`).join('')
