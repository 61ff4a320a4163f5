/** Sees through zod's wrappers. Binding, the form helpers and OpenAPI all ask it what a field is. */
import { z } from 'zod'
import {
  afterPreprocess,
  type Definition,
  definitionOf,
  innerOf,
  isBooleanCodec,
  type Schema,
  spellingOf,
  traitsWithin,
} from './definitions.js'

type Kind =
  | 'string'
  | 'number'
  | 'bigint'
  | 'boolean'
  | 'date'
  | 'file'
  | 'choice'
  | 'list'
  | 'object'
  | 'union'
  | 'any'

/** The fields of zod's checks that say something about an input. */
export interface Check {
  check: string
  format?: string
  pattern?: RegExp
  minimum?: number
  maximum?: number
  length?: number
  value?: unknown
  inclusive?: boolean
  mime?: string[]
}

const KINDS: Partial<Record<Definition['type'], Kind>> = {
  string: 'string',
  template_literal: 'string',
  number: 'number',
  bigint: 'bigint',
  boolean: 'boolean',
  date: 'date',
  file: 'file',
  enum: 'choice',
  literal: 'choice',
  array: 'list',
  tuple: 'list',
  set: 'list',
  object: 'object',
  record: 'object',
  map: 'object',
  intersection: 'object',
  union: 'union',
}

const shapes = new WeakMap<Schema, Shape>()

export function shapeOf(schema: Schema): Shape {
  let shape = shapes.get(schema)
  if (!shape) shapes.set(schema, (shape = new Shape(schema)))
  return shape
}

/** What a schema takes as input, seen through its wrappers. Children are looked at on demand, as schemas may recurse. */
export class Shape {
  readonly kind: Kind
  readonly definition: Definition
  readonly checks: Check[] = []
  readonly isOptional: boolean = false
  readonly isNullable: boolean = false
  /** Whether its output is made from what the innermost schema gives. */
  readonly isPiped: boolean = false
  /** Of a `z.preprocess()`: the schema after its function. */
  readonly preprocessed: Schema | undefined
  /** The values of an enum or a literal. */
  readonly choices: unknown[]
  /** Whether it holds a type that JSON lacks. */
  readonly holdsMoreThanJson: boolean
  readonly holdsFiles: boolean
  readonly holdsPreprocess: boolean
  /** Whether parsing calls the application's functions, which may be asynchronous or have effects. */
  readonly runsCode: boolean
  #fields: Map<string, Shape> | undefined
  readonly #booleanCodec: Schema | undefined
  #spelling: { yes: string; no: string } | undefined | null = null
  #compiled: Schema | undefined
  readonly #default: z.core.$ZodDefaultDef | z.core.$ZodPrefaultDef | undefined

  constructor(readonly schema: Schema) {
    let core = schema
    let wasMadeRequired = false
    for (let inner: Schema | undefined = schema; inner; inner = innerOf(core)) {
      const definition = definitionOf((core = inner))
      // `.required()` overrules an `.optional()` within it, but a default still fills the gap.
      wasMadeRequired ||= definition.type === 'nonoptional'
      this.isOptional ||= definition.type === 'optional' && !wasMadeRequired
      this.isOptional ||= ['default', 'prefault', 'catch'].includes(definition.type)
      this.isNullable ||= definition.type === 'nullable'
      if (definition.type === 'default' || definition.type === 'prefault') this.#default ??= definition
      // The default of a transformed value is no input.
      if (definition.type === 'pipe' && this.#default?.type === 'default' && !isBooleanCodec(core)) {
        this.#default = undefined
      }
      this.isPiped ||= definition.type === 'pipe'
      this.preprocessed ??= afterPreprocess(core)
      if (isBooleanCodec(core)) this.#booleanCodec ??= core
      if ('check' in definition) this.checks.push(definition)
      this.checks.push(...(definition.checks ?? []).map((check) => check._zod.def))
    }
    this.definition = definitionOf(core)
    this.kind = isUnionOfChoices(this.definition) ? 'choice' : (KINDS[this.definition.type] ?? 'any')
    this.choices = this.kind === 'choice' ? [...(core._zod.values ?? [])] : []
    const traits = traitsWithin(schema)
    this.holdsMoreThanJson = ['date', 'bigint', 'set', 'map'].some((type) => traits.has(type))
    this.holdsFiles = traits.has('file')
    this.holdsPreprocess = traits.has('preprocess')
    this.runsCode = traits.has('custom') || traits.has('transform') || traits.has('promise')
  }

  /** The named fields of an object, or of all objects in a union or intersection. */
  get fields(): Map<string, Shape> {
    return (this.#fields ??= new Map(fieldsOf(this)))
  }

  /** Of a `z.stringbool()`. */
  get spelling(): { yes: string; no: string } | undefined {
    if (this.#spelling === null) this.#spelling = this.#booleanCodec && spellingOf(this.#booleanCodec)
    return this.#spelling
  }

  get isWhole(): boolean {
    return this.kind === 'bigint' || this.checks.some(({ format }) => format?.includes('int'))
  }

  /** The least or the most items of a list, or characters of a text. */
  bound(name: 'minimum' | 'maximum'): number | undefined {
    const check = this.checks.findLast((one) => (one[name] ?? one.length) !== undefined)
    return check?.[name] ?? check?.length
  }

  /** Whether it is true or false, so that a form shows it as one checkbox. */
  get isYesOrNo(): boolean {
    const { kind, choices, spelling } = this
    if (kind === 'choice') return choices.every((choice) => typeof choice === 'boolean')
    return kind === 'boolean' || spelling !== undefined
  }

  get defaultValue(): unknown {
    return this.#default?.defaultValue
  }

  /** The schema as generated code, where zod can make it. The lowest zod of our range cannot. */
  get compiled(): Schema {
    return (this.#compiled ??= 'compile' in z ? z.compile(this.schema) : this.schema)
  }

  /** The members of a union or intersection. */
  get options(): Shape[] {
    const { definition } = this
    if (definition.type === 'union') return definition.options.map(shapeOf)
    return definition.type === 'intersection' ? [shapeOf(definition.left), shapeOf(definition.right)] : []
  }

  /** The members of a union that its discriminator leaves in question. */
  optionsFor(valueOf: (field: string) => unknown): Shape[] {
    const { discriminator } = this.definition as { discriminator?: string }
    if (discriminator === undefined) return this.options
    const given = String(valueOf(discriminator))
    const named = this.options.filter(({ fields }) =>
      fields.get(discriminator)?.choices.some((choice) => String(choice) === given),
    )
    return named.length > 0 ? named : this.options
  }

  /** The shape at a key or index. Undefined where the schema would drop the value. */
  child(key: string): Shape | undefined {
    const { definition } = this
    let schema: Schema | null | undefined
    if (definition.type === 'object') schema = this.fields.get(key)?.schema ?? definition.catchall
    else if (definition.type === 'array') schema = definition.element
    else if (definition.type === 'tuple') schema = definition.items[Number(key)] ?? definition.rest
    else if (passesThrough(definition, key)) schema = ANYTHING
    else if ('valueType' in definition) schema = definition.valueType
    else if (this.kind === 'any') return this
    else return this.fields.get(key) ?? this.options.map((option) => option.child(key)).find(Boolean)
    return schema ? shapeOf(schema) : undefined
  }

  /** Whether an empty text is sure to pass, as opposed to an e-mail address or a name of at least one letter. */
  get takesEmptyText(): boolean {
    return (
      this.kind === 'string' &&
      this.checks.every(({ check, minimum, length, pattern }) => {
        if (check === 'string_format') return pattern !== undefined && ''.search(pattern) === 0
        return check !== 'custom' && !minimum && !length
      })
    )
  }

  /** Undefined where only the application's own code could tell. */
  accepts(value: unknown): boolean | undefined {
    return this.runsCode ? undefined : z.safeParse(this.schema, value).success
  }
}

const ANYTHING = z.unknown()

/** A `z.looseRecord()` leaves the value of a key that is not one of its own as it is. */
function passesThrough(definition: Definition, key: string): boolean {
  if (definition.type !== 'record' || (definition as { mode?: string }).mode !== 'loose') return false
  const keys = shapeOf(definition.keyType)
  return keys.accepts(key) === false && (!/^\d+$/.test(key) || keys.accepts(Number(key)) === false)
}

function isUnionOfChoices(definition: Definition): boolean {
  if (definition.type !== 'union' || definition.options.length === 0) return false
  return definition.options.every((option) => KINDS[definitionOf(option).type] === 'choice')
}

function fieldsOf({ definition, options }: Shape): [string, Shape][] {
  if (definition.type === 'object') {
    return Object.entries(definition.shape).map(([name, schema]) => [name, shapeOf(schema)])
  }
  return definition.type === 'union' ? fieldsOfUnion(options) : options.flatMap(({ fields }) => [...fields])
}

/** A field of a union may be any member's, and is optional unless all have it. */
function fieldsOfUnion(options: Shape[]): [string, Shape][] {
  return [...new Set(options.flatMap(({ fields }) => [...fields.keys()]))].map((name) => {
    const variants = options.flatMap(({ fields }) => fields.get(name) ?? [])
    const isInEveryMember = variants.length === options.length
    const either = eitherOf(variants, isInEveryMember)
    return [name, shapeOf(isInEveryMember ? either : z.optional(either))]
  })
}

/** One schema for a field that several members of a union have. */
function eitherOf(variants: Shape[], isInEveryMember: boolean): Schema {
  const [first] = variants
  if (variants.every(({ kind }) => kind === 'choice')) {
    return z.literal([...new Set(variants.flatMap(({ choices }) => choices as string[]))])
  }
  const haveOneSchema = variants.every(({ schema }) => schema === first?.schema)
  const haveOneKind = variants.every(({ kind }) => kind === first?.kind)
  if (first && (haveOneSchema || (haveOneKind && !isInEveryMember))) return first.schema
  return z.union(variants.map(({ schema }) => schema))
}
