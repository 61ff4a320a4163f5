/** What the checker knows of a value without running anything. Only `compiler/` knows where types come from. */
import type { Place } from './findings.js'

export type Literal = string | number | boolean | null | undefined

/** The types that a value may have: the members of a union. */
export type Value = readonly Type[]

export interface Type {
  /** `nothing` is null or undefined. A `method` is out of a template's reach; a `function` is called. */
  readonly kind: 'unknown' | 'nothing' | 'scalar' | 'list' | 'object' | 'promise' | 'function' | 'method'
  /** Set where the type has only one value. */
  readonly literal?: Literal
  /** Where a literal was written. */
  readonly place?: Place
  /** It may have more fields than are known, so only a near miss counts against a name. */
  readonly isOpen?: boolean
  /** An object that has a text of its own, as a date has. */
  readonly isPrintable?: boolean
  /** For messages. */
  name(): string
  fieldNames(): readonly string[]
  field(name: string): Value | undefined
  /** Where a field's key was written. */
  placeOf?(name: string): Place | undefined
  /** Where TypeScript declares a field. */
  declarationOf?(name: string): Declaration | undefined
  /** Whether the field is on a prototype, and so is lost in `{ ...spread }`. */
  inherits?(name: string): boolean
  /** The subclasses of a class, or the like of an interface. The value may be one of them. */
  heirs?(): Value
  /** What `each` yields. */
  items(): Value
  /** What a promise resolves to, or a function returns. */
  result?(): Value
  /** The names of a function's parameters. */
  parameters?(): readonly string[]
}

export interface Declaration {
  readonly place: Place
  /** Its doc comment, without the stars. */
  readonly comment: string | undefined
}

/** A field that is written out, in an object literal or as a named argument. */
export interface Entry {
  readonly place?: Place
  value(): Value
  declaration?(): Declaration
}

const UNKNOWN_TYPE: Type = {
  kind: 'unknown',
  name: () => 'unknown',
  fieldNames: () => [],
  field: () => UNKNOWN,
  items: () => UNKNOWN,
}
const NOTHING_TYPE: Type = {
  ...UNKNOWN_TYPE,
  kind: 'nothing',
  name: () => 'undefined',
  field: () => NOTHING,
  items: () => [],
}

export const UNKNOWN: Value = [UNKNOWN_TYPE]
export const NOTHING: Value = [NOTHING_TYPE]
export const NUMBER: Value = [scalar('number')]
export const TEXT: Value = [scalar('string')]
export const BOOLEAN: Value = [...literal(true), ...literal(false)]
export const EMPTY: Value = [objectOf({})]

export function scalar(name: string): Type {
  const isText = name === 'string'
  return {
    kind: 'scalar',
    name: () => name,
    fieldNames: () => (isText ? ['length'] : []),
    field: (field) => {
      if (!isText) return undefined
      if (field === 'length') return NUMBER
      return /^\d+$/.test(field) ? TEXT : undefined
    },
    items: () => [],
  }
}

export function literal(value: Literal, place?: Place): Value {
  if (value === undefined) return NOTHING
  return [{ ...(value === null ? NOTHING_TYPE : scalar(typeof value)), literal: value, place }]
}

export function listOf(items: () => Value): Type {
  return {
    kind: 'list',
    name: () => 'a list',
    fieldNames: () => ['length'],
    field: (name) => {
      if (name === 'length') return NUMBER
      return /^\d+$/.test(name) ? [...items(), ...NOTHING] : undefined
    },
    items,
  }
}

export function functionOf(result: () => Value): Value {
  return [{ ...objectOf({}, 'a function'), kind: 'function', result }]
}

export function optional(value: Value): Value {
  return [...value, ...NOTHING]
}

export function objectOf(fields: Record<string, Value>, name?: string): Type {
  const entries = Object.entries(fields).map(([key, value]) => [key, { value: () => value }] as const)
  const type = withEntries(undefined, new Map(entries))
  return name ? { ...type, name: () => name } : type
}

/** An object with these fields, and for the rest with those of `base`. */
export function withEntries(base: Type | undefined, entries: ReadonlyMap<string, Entry>): Type {
  const fieldNames = () => [...new Set([...(base?.fieldNames() ?? []), ...entries.keys()])]
  const field = (name: string) => entries.get(name)?.value() ?? base?.field(name)
  return {
    kind: 'object',
    isOpen: base?.isOpen,
    name: () => describeFields(fieldNames()),
    fieldNames,
    field,
    placeOf: (name) => (entries.has(name) ? entries.get(name)?.place : base?.placeOf?.(name)),
    declarationOf(name) {
      const entry = entries.get(name)
      if (!entry) return base?.declarationOf?.(name)
      return entry.declaration?.() ?? (entry.place && { place: entry.place, comment: undefined })
    },
    items: () => [...(base?.items() ?? []), ...[...entries.values()].flatMap((entry) => entry.value())],
  }
}

const MOST_ALTERNATIVES = 32

/** `{ ...first, ...second }`, for each pair of their alternatives. */
export function spread(first: Value, second: Value): Value {
  const pairs = first.flatMap((earlier) => second.map((later) => spreadOne(earlier, later)))
  return pairs.length > MOST_ALTERNATIVES ? [merged(pairs)] : pairs
}

function spreadOne(earlier: Type, later: Type): Type {
  if (later.kind === 'nothing' || later.kind === 'scalar') return earlier
  const fieldNames = () => [
    ...new Set([...earlier.fieldNames(), ...later.fieldNames().filter((name) => !later.inherits?.(name))]),
  ]
  const field = (name: string) => {
    const own = later.inherits?.(name) ? undefined : later.field(name)
    const mayBeAbsent = !own || own.some(({ kind }) => kind === 'nothing' || kind === 'unknown')
    const below = mayBeAbsent ? earlier.field(name) : undefined
    return own && below ? [...own, ...below] : (own ?? below)
  }
  return {
    kind: 'object',
    isOpen: earlier.isOpen || later.isOpen,
    name: () => describeFields(fieldNames()),
    fieldNames,
    field,
    placeOf: (name) => later.placeOf?.(name) ?? earlier.placeOf?.(name),
    declarationOf: (name) => later.declarationOf?.(name) ?? earlier.declarationOf?.(name),
    items: () => [...earlier.items(), ...later.items()],
  }
}

/** One object in place of many alternatives. A field that only some of them have is optional. */
function merged(types: Value): Type {
  const fieldNames = () => fieldNamesOf(types)
  return {
    kind: 'object',
    isOpen: types.some(({ isOpen }) => isOpen),
    name: () => describeFields(fieldNames()),
    fieldNames,
    field: (name) => (mayHave(types, name) ? fieldOf(types, name) : undefined),
    declarationOf: (name) => declarationsOf(types, name)[0],
    items: () => itemsOf(types),
  }
}

export function opened(value: Value): Value {
  return value.map((type) => ({ ...type, isOpen: true }))
}

export function fieldOf(value: Value, name: string): Value {
  return distinct(value.flatMap((type) => type.field(name) ?? (type.isOpen ? UNKNOWN : NOTHING)))
}

export function mayHave(value: Value, name: string): boolean {
  return value.some((type) => type.kind !== 'nothing' && type.field(name) !== undefined)
}

export function declarationsOf(value: Value, name: string): Declaration[] {
  return value.flatMap((type) => type.declarationOf?.(name) ?? [])
}

export function fieldNamesOf(value: Value): string[] {
  return [...new Set(value.flatMap((type) => type.fieldNames()))]
}

export function itemsOf(value: Value): Value {
  return distinct(value.flatMap((type) => type.items()))
}

export function awaited(value: Value): Value {
  return value.flatMap((type) => (type.kind === 'promise' ? awaited(type.result?.() ?? UNKNOWN) : type))
}

/** What calling the value gives. */
export function resultOf(value: Value): Value {
  return present(value).flatMap((type) => type.result?.() ?? UNKNOWN)
}

export function present(value: Value): Value {
  return value.filter(({ kind }) => kind !== 'nothing')
}

/** A model that is left out is an empty one. */
export function orEmpty(value: Value): Value {
  return value.flatMap((type) => (type.kind === 'nothing' ? EMPTY : type))
}

export function isUnknown(value: Value): boolean {
  return value.some(({ kind }) => kind === 'unknown')
}

export function isUndefined({ kind, literal }: Type): boolean {
  return kind === 'nothing' && literal === undefined
}

export function nameOf(value: Value): string {
  const names = [...new Set(present(value).map((type) => type.name()))]
  return names.length > 3 ? `${names.slice(0, 3).join(' | ')} | …` : names.join(' | ')
}

export function describeFields(names: readonly string[]): string {
  if (names.length === 0) return '{}'
  return `{ ${(names.length > 6 ? [...names.slice(0, 5), '…'] : names).join(', ')} }`
}

const distinct = (value: Value): Value => (value.length > 1 ? [...new Set(value)] : value)

/** A value, and where the expression that gives it stands. */
export interface Argument {
  readonly value: Value
  readonly place: Place
}

/** A text that an argument is known to hold. */
export interface Name {
  readonly text: string
  /** Where it was written, which may be in the template that calls a partial. */
  readonly place: Place
  /** False for a member of a union type, which the value may never take at this place. */
  readonly isWritten: boolean
}

export function namesIn({ value, place }: Argument): Name[] {
  return value.flatMap((type) => {
    if (typeof type.literal !== 'string') return []
    const isWritten = type.place !== undefined || present(value).length === 1
    return { text: type.literal, place: type.place ?? place, isWritten }
  })
}

/** Whether it may hold a text that is not known before the request. */
export function isComputed({ value }: Argument): boolean {
  return present(value).some((type) => type.literal === undefined)
}

/** The keys that are written out in an object. */
export function keysIn({ value, place }: Argument): Name[] {
  return value.flatMap((type) =>
    (type.kind === 'object' ? type.fieldNames() : []).map((text) => {
      const written = type.placeOf?.(text)
      return { text, place: written ?? place, isWritten: written !== undefined }
    }),
  )
}

/** One field of an object of options. */
export function optionOf({ value, place }: Argument, name: string): Argument {
  const written = value.map((type) => type.placeOf?.(name)).find(Boolean)
  return { value: fieldOf(value, name), place: written ?? place }
}
