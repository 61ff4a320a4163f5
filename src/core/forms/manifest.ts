/**
 * What a page knew of its form, and the server cannot tell from the fields that come back. It travels in one hidden field,
 * so it holds across processes and needs no session.
 *
 * It has a checksum and no signature, so all in it is a client's word. Before that word would give a stored value away, or
 * put one into the input, the server draws the form again and goes by that: see stages/redraw.ts.
 */
import { hash } from 'node:crypto'
import type { Limits } from '../api/policies.js'
import { splitName } from '../input/field-names.js'
import { CONTROL_KINDS, type ControlKind, Controls } from './controls.js'
import type { FormField } from './form-field.js'

export interface Manifest {
  /** All of them in a form that edits a record. In any other, only those whose text no error page may list. */
  controls: Controls
  /** The labels that the template gave, by pattern. */
  labels: ReadonlyMap<string, string>
  /** For each row, its index in the list that the form started from, or `NEW_ROW`. */
  rows: ReadonlyMap<string, number>
  /** Where a form that another command receives can be drawn again: its page, and its own address there. */
  page?: readonly [url: string, address: string] | undefined
  edit?: EditManifest | undefined
}

/** Its digests are by the names that the fields and rows had when the form was opened. */
export interface EditManifest {
  /** False where further controls may arrive after the page. */
  isComplete: boolean
  /** The controls that count only if something of them is sent. */
  dormant: ReadonlyMap<string, ControlKind>
  /** A digest of what each row was shown with, and with `merge` of each field. */
  shown: ReadonlyMap<string, string>
  /** For each row, a digest of its fields without a control, and with `merge` one of each other field. */
  known: ReadonlyMap<string, string>
  /** Tells with which key `known` was made. A form of release 1.2 has neither. */
  keyId: string | undefined
}

export const NEW_ROW = -1

export const digestOf = (text: string) => hash('sha256', text, 'base64url').slice(0, 11)

export function writeManifest({ controls, labels, rows, page, edit }: Manifest): string {
  const entries = (map: ReadonlyMap<string, unknown> | undefined) => (map?.size ? [...map] : undefined)
  const json = JSON.stringify({
    controls: entries(controls.kinds),
    labels: entries(labels),
    rows: entries(rows),
    shown: entries(edit?.shown),
    isComplete: edit?.isComplete,
    dormant: entries(edit?.dormant),
    known: entries(edit?.known),
    keyId: edit?.keyId,
    page,
  })
  const text = Buffer.from(json).toString('base64url')
  return `${text}.${digestOf(text)}`
}

/** No form that can be sent has more entries than this for each field that it may send. */
const ENTRIES_PER_FIELD = 5

const NOTHING = new Map<string, never>()
const isText = (value: unknown) => typeof value === 'string'
const isKind = (value: unknown): value is ControlKind => CONTROL_KINDS.includes(value as ControlKind)
const isIndex = (value: unknown): value is number => Number.isInteger(value) && Number(value) >= NEW_ROW

/** Each key of a name takes two characters at least, so most names need not be split. */
const isWithin = (depth: number, name: string) => name.length <= 2 * depth || splitName(name).length <= depth

/** Undefined where it is damaged. */
export function readManifest(sent: string, root: FormField, limits: Limits): Manifest | undefined {
  const end = sent.indexOf('.')
  const text = sent.slice(0, end)
  if (end < 0 || sent.slice(end + 1) !== digestOf(text)) return undefined

  function mapOf<Value>(
    entries: unknown,
    isValue: (value: unknown) => value is Value,
  ): ReadonlyMap<string, Value> {
    if (entries === undefined) return NOTHING
    const map = new Map<string, Value>()
    for (const [name, value] of entries as [unknown, unknown][]) {
      const isName = isText(name) && isWithin(limits.depth, name)
      if (!isName || !isValue(value) || map.size >= limits.fields * ENTRIES_PER_FIELD) throw new TypeError()
      map.set(name, value)
    }
    return map
  }

  try {
    const data = JSON.parse(Buffer.from(text, 'base64url').toString()) as Record<string, unknown>
    const { isComplete, keyId, page } = data
    const edit = typeof isComplete === 'boolean' && {
      isComplete,
      dormant: mapOf(data.dormant, isKind),
      shown: mapOf(data.shown, isText),
      known: mapOf(data.known, isText),
      keyId: isText(keyId) ? keyId : undefined,
    }
    return {
      controls: new Controls().with(root, mapOf(data.controls, isKind)),
      labels: mapOf(data.labels, isText),
      rows: mapOf(data.rows, isIndex),
      page: Array.isArray(page) ? [String(page[0]), String(page[1])] : undefined,
      edit: edit || undefined,
    }
  } catch {
    return undefined
  }
}
