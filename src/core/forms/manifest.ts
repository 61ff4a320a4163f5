/**
 * What a page knew of its form, and the server cannot tell from the fields that come back. It travels in one hidden field,
 * so it holds across processes and needs no session.
 *
 * It has a checksum and no signature. It holds no value, and only ever chooses between what was sent and what is stored,
 * so a client that rewrites it gains nothing that it could not have typed. views/blank-controls.ts guards the one exception.
 */
import { createHash } from 'node:crypto'
import { z } from 'zod'
import type { Command } from '../commands/command.js'
import { splitName } from '../input/field-names.js'
import { CONTROL_KINDS, Controls } from './controls.js'

export interface Manifest {
  /** All of them in a form that edits a record. In any other, only the hidden ones. */
  controls: Controls
  /** The labels that the template gave, by pattern. */
  labels: Map<string, string>
  /** For each row, its index in the list that the form started from, or `NEW_ROW`. */
  rows: Map<string, number>
  edit?: {
    /** False where further controls may arrive after the page. */
    isComplete: boolean
    /** A digest of what each row was shown with, by its first name, and with `merge` of each field. */
    shown: Map<string, string>
  }
}

export const NEW_ROW = -1

export const digestOf = (text: string) => createHash('sha256').update(text).digest('base64url').slice(0, 11)

const byName = <Value extends z.ZodType>(value: Value) => z.array(z.tuple([z.string(), value])).default([])
const written = z.lazy(() =>
  z.object({
    controls: byName(z.enum(CONTROL_KINDS)),
    labels: byName(z.string()),
    rows: byName(z.int().min(NEW_ROW)),
    shown: byName(z.string()),
    isComplete: z.boolean().optional(),
  }),
)

export function writeManifest({ controls, labels, rows, edit }: Manifest): string {
  const entries = (map: Map<string, unknown> | undefined) => (map?.size ? [...map] : undefined)
  const json = JSON.stringify({
    controls: entries(controls.kinds),
    labels: entries(labels),
    rows: entries(rows),
    shown: entries(edit?.shown),
    isComplete: edit?.isComplete,
  })
  const text = Buffer.from(json).toString('base64url')
  return `${text}.${digestOf(text)}`
}

/** No form that can be sent has more entries than this for each field that it may send. */
const ENTRIES_PER_FIELD = 5

/** Undefined where it is damaged. */
export function readManifest(
  sent: string,
  { input, limits }: Pick<Command, 'input' | 'limits'>,
): Manifest | undefined {
  const [text = ''] = sent.split('.', 1)
  if (sent !== `${text}.${digestOf(text)}`) return undefined
  const data = parse(Buffer.from(text, 'base64url').toString(), limits.fields * ENTRIES_PER_FIELD)
  const isTooDeep = ([name]: [string, unknown]) => splitName(name).length > limits.depth
  if (!data || data.controls.some(isTooDeep) || data.rows.some(isTooDeep)) return undefined

  const controls = new Controls(input)
  for (const [name, kind] of data.controls) controls.add(name, kind)
  const { isComplete } = data
  const edit = isComplete === undefined ? undefined : { isComplete, shown: new Map(data.shown) }
  return { controls, labels: new Map(data.labels), rows: new Map(data.rows), edit }
}

function parse(json: string, maxEntries: number): z.output<typeof written> | undefined {
  try {
    const data = JSON.parse(json) as Record<string, unknown>
    const isBounded = Object.values(data).every((part) => !Array.isArray(part) || part.length <= maxEntries)
    return isBounded ? written.safeParse(data).data : undefined
  } catch {
    return undefined
  }
}
