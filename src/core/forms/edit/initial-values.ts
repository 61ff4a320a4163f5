import { isDeepStrictEqual } from 'node:util'
import type { FrontCommand } from '../../api/front-command.js'
import { isRecord } from '../../base/values.js'
import type { Command } from '../../commands/command.js'
import { hasLines, partOf } from '../../input/as-text.js'
import { asInput, type Editor } from './as-input.js'
import { FormField } from '../form-field.js'

export interface InitialValuesContext extends Editor {
  readonly running: Command
  readonly instance: FrontCommand
  readonly record: unknown
}

/** What a form holds before anything is typed: `defaults()`, else the fields that it shares with the record. */
export interface InitialValues {
  /** As the schema takes them. */
  readonly values: object | undefined
  /** Whether they are a record's, so that a field without a control keeps its value too. */
  readonly isOfRecord: boolean
  /** The fields that keep their initial value unless the person changes it. */
  readonly kept: ReadonlySet<string>
  /** The record's own values, as the schema gives them, for those fields that start from them. */
  readonly own: ReadonlyMap<string, unknown>
}

export async function initialValuesOf(context: InitialValuesContext): Promise<InitialValues> {
  const { running, instance } = context
  // A search form asks about its record, and does not edit it.
  const isSearch = running.form?.method === 'GET'
  const record = isRecord(context.record) && !isSearch ? context.record : undefined
  const root = FormField.of(running.input)
  const names = isSearch
    ? []
    : [...(running.input?.fields.keys() ?? [])].filter((name) => !root.child(name).isSecret)
  if (instance.defaults) return ofDefaults(await context.inTime(instance.defaults()), record, names, running)

  const own = new Map<string, unknown>()
  const values: Record<string, unknown> = {}
  for (const name of record ? names : []) {
    const [value, { schema }] = [partOf(record, name), root.child(name)]
    own.set(name, value)
    if (value !== undefined) {
      values[name] = schema?.runsCode ? await asInput(value, schema, name, context) : value
    }
  }
  return { values, isOfRecord: record !== undefined, kept: new Set(own.keys()), own }
}

/** `defaults()` may give the record's values, or new ones such as today's date, which the person must see whole to accept. */
function ofDefaults(
  values: object | undefined,
  record: object | undefined,
  names: string[],
  { form }: Command,
): InitialValues {
  const [initial, stored] = [(name: string) => partOf(values, name), (name: string) => partOf(record, name)]
  const agreeing = names.filter((name) => isDeepStrictEqual(initial(name) ?? null, stored(name) ?? null))
  const isOfRecord = form?.merge === true || agreeing.some((name) => initial(name) !== undefined && record)
  if (!isOfRecord) {
    // A browser would change their line breaks.
    const kept = names.filter((name) => holdsLines(initial(name)))
    return { values, isOfRecord, kept: new Set(kept), own: new Map() }
  }
  const converted = form?.merge ? names.filter((name) => initial(name) !== undefined) : []
  const own = new Map(record ? agreeing.map((name) => [name, stored(name)]) : [])
  return { values, isOfRecord, kept: new Set([...agreeing, ...converted]), own }
}

/** As deep as any form goes. A value may lead back to itself. */
function holdsLines(value: unknown, depth = 10): boolean {
  const isPlain = Array.isArray(value) || (isRecord(value) && value.constructor === Object)
  return isPlain
    ? depth > 0 && Object.values(value).some((item) => holdsLines(item, depth - 1))
    : hasLines(value)
}
