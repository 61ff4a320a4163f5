/** A command's `choices`: each is asked for once a request, checked against what was sent, and then drawn. */
import { isDeepStrictEqual } from 'node:util'
import { FrontError } from '../../base/front-error.js'
import type { FieldError } from '../../base/http-error.js'
import type { Command } from '../../commands/command.js'
import { partOf, textOf } from '../../input/as-text.js'
import { keysOfPath } from '../../input/field-paths.js'
import type { FormContext, Patient } from '../context.js'
import { isNothing } from '../edit/bound-field.js'
import { FormField } from '../form-field.js'
import { ChoiceList } from './choice-list.js'

export type ChoicesContext = Omit<FormContext, 'input'> & Patient & { input: unknown }

/** What is to be checked. */
export interface Chosen {
  /** The fields that have passed the schema. The functions get them. */
  readonly input: object
  /** The same as they were sent, before a transform. */
  readonly sent: unknown
  /** The record's values, which may stay although they are no longer offered. */
  readonly stored: unknown
  /** The index in the record of a row that was sent. */
  placeOf?(row: FormField): number | undefined
}

export interface Offer {
  readonly list: ChoiceList
  /** The texts of the stored values that may stay. */
  readonly stored: ReadonlySet<string>
}

export interface Choices {
  readonly byPath: ReadonlyMap<string, Offer>
  readonly errors: readonly FieldError[]
}

const ofRequests = new WeakMap<object, Map<Command, Choices>>()

/** Those that this request has loaded already. */
export const loadedChoices = (context: object, command: Command) => ofRequests.get(context)?.get(command)

export async function loadChoices(
  context: ChoicesContext,
  command: Command,
  chosen: Chosen,
): Promise<Choices> {
  const all: Checked[] = []
  for (const path of Object.keys(command.options.choices ?? {})) {
    all.push(await check(context, command, path, chosen))
  }

  // What a function has made of a value that was itself not offered, such as another tenant's id, is not for this visitor.
  const refused = all.filter(({ strays }) => strays.length > 0)
  const tainted = new Set<Checked>()
  const doubtful = new Set(refused)
  // A set's loop also visits what is added on the way.
  for (const source of doubtful) {
    for (const one of all.filter((other) => other !== source && other.read.has(source.top))) {
      tainted.add(one)
      doubtful.add(one)
    }
  }
  const isTainted = (one: Checked) => tainted.has(one)
  const withheld = ({ field }: Checked) => ({
    list: new ChoiceList([], field, context.language),
    stored: new Set<string>(),
  })
  const byPath = new Map(all.map((one) => [one.path, isTainted(one) ? withheld(one) : one.offer]))
  const told = refused.every(isTainted) ? refused : refused.filter((one) => !isTainted(one))
  const names = new Set(told.flatMap(({ strays }) => strays))
  const errors = [...names].map((field) => ({ field, message: context.t('front.notOffered') }))
  const choices = { byPath, errors }
  ofRequests.set(context, (ofRequests.get(context) ?? new Map<Command, Choices>()).set(command, choices))
  return choices
}

interface Checked {
  path: string
  field: FormField
  /** The top-level field that it lies in, and those that its function has read. */
  top: string
  read: ReadonlySet<string>
  offer: Offer
  /** The names of the fields whose values are not offered. */
  strays: string[]
}

async function check(
  context: ChoicesContext,
  command: Command,
  path: string,
  chosen: Chosen,
): Promise<Checked> {
  const root = FormField.of(command.input)
  const keys = keysOfPath(path, command.input)
  const [top = ''] = keys
  const given = command.options.choices?.[path]
  const read = new Set<string>()
  const offered = typeof given === 'function' ? await ask(context, given, watched(chosen.input, read)) : given
  if (typeof offered !== 'object' || offered === null) {
    throw new FrontError(
      'FC_COMMAND_INVALID',
      `${command.label}: the choices of "${path}" must be a list or an object.`,
    )
  }
  const field = root.at(path)
  const list = new ChoiceList(offered, field, context.language)

  // A region may stay only while its country does.
  const isAsStored = (name: string) => {
    const before = partOf(context.record, name)
    return (
      name === top || before === undefined || isDeepStrictEqual(partOf(chosen.input, name) ?? null, before)
    )
  }
  const stored = [...read].every(isAsStored) ? chosen.stored : undefined
  const strays = valuesAlong(root, keys, sourceOf(chosen, root, top), stored, chosen)
    .filter(({ value, kept, field: at }) => !isAllowed(value, at, list) && !kept.has(textOf(value)))
    .map(({ field: at }) => at.name)
  const texts = valuesAlong(root, keys, stored, undefined, {}).map(({ value }) => textOf(value))
  return { path, field, top, read, strays, offer: { list, stored: new Set(texts) } }
}

async function ask(
  context: ChoicesContext,
  give: (context: ChoicesContext) => unknown,
  input: object,
): Promise<unknown> {
  const before = context.input
  context.input = input
  try {
    return await context.inTime(give(context))
  } finally {
    context.input = before
  }
}

/** Notes which fields a function reads. */
function watched(input: object, read: Set<string>): object {
  return new Proxy(input, {
    get(target, name) {
      read.add(String(name))
      return Reflect.get(target, name) as unknown
    },
  })
}

/** A control sends what the schema takes. But a `z.preprocess()` may make a list or an id out of anything. */
function sourceOf({ input, sent }: Chosen, root: FormField, top: string): unknown {
  const isConvertedLate = root.schema?.isPiped
    ? root.schema.preprocessed
    : root.child(top).schema?.holdsPreprocess
  return isConvertedLate ? input : sent
}

/** Where the schema takes an empty value, that means that nothing was chosen. */
function isAllowed(value: unknown, { shape }: FormField, list: ChoiceList): boolean {
  const item = shape?.kind === 'list' ? shape.child('0') : shape
  const isEmpty = value === '' ? item?.kind !== 'number' : value === null && item?.isNullable
  return value === undefined || Boolean(isEmpty) || list.has(textOf(value))
}

const itemsIn = (value: unknown) =>
  Array.isArray(value) || value instanceof Set ? [...(value as unknown[])] : undefined

/** Each value at a path, in all rows, with the texts that the record has in its place. */
function valuesAlong(
  field: FormField,
  keys: readonly string[],
  value: unknown,
  stored: unknown,
  chosen: Pick<Chosen, 'placeOf'>,
): { field: FormField; value: unknown; kept: ReadonlySet<string> }[] {
  const [key, ...deeper] = keys
  const items = itemsIn(value)
  const before = itemsIn(stored) ?? (isNothing(stored) ? [] : [stored])
  if (isNothing(value) && key !== undefined) return []
  if (key === undefined || typeof value !== 'object') {
    const kept = new Set(before.map(textOf))
    const isList = field.shape?.kind !== 'number' && field.shape?.kind !== 'string'
    return ((isList && items?.flat()) || [value]).map((item) => ({ field, value: item, kept }))
  }
  if (!items) return valuesAlong(field.child(key), deeper, partOf(value, key), partOf(stored, key), chosen)
  return items.flatMap((item, index) => {
    const row = field.child(String(index))
    const id = partOf(item, 'id')
    const sameRow = () => (isNothing(id) ? before[index] : before.find((one) => partOf(one, 'id') === id))
    return valuesAlong(
      row,
      keys,
      item,
      chosen.placeOf ? before[chosen.placeOf(row) ?? -1] : sameRow(),
      chosen,
    )
  })
}
