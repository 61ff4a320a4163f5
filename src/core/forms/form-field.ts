import { partOf } from '../input/as-text.js'
import { childName, splitName } from '../input/field-names.js'
import { shownShape } from '../input/preprocess.js'
import type { Shape } from '../input/shape.js'
import { ROW_MARK } from './hidden-fields.js'

/** Names come from clients too, so what is remembered of them is bounded. */
const [MAX_REMEMBERED, MAX_NAME_LENGTH, MAX_DEPTH] = [50_000, 200, 100]

const NO_INPUT = {}
let roots = new WeakMap<object, FormField>()
let remembered = 0

/** One place in a command's `input`, such as `guests[2].name`, with all that the schema fixes about it. */
export class FormField {
  /** What a form shows of the schema. Undefined where the schema has no such field. */
  readonly shape: Shape | undefined
  readonly keys: readonly string[] = []
  readonly name: string = ''
  /** The rows of a list are alike, so `guests[0].name` stands for the name in each. The items of a tuple are not. */
  readonly pattern: string = ''
  /** The name without indexes, by which labels and choices are declared: `guests.name`. */
  readonly path: string = ''
  readonly isInRow: boolean = false
  /** Whether it is part of an object that may be left out as a whole. */
  readonly isInOptionalGroup: boolean = false
  readonly isSecret: boolean = false
  /** Whether it may have parts that the schema does not name, as a `z.record()` has. */
  readonly takesOtherKeys: boolean
  readonly quotedKey: string
  readonly root: FormField = this
  #declared: readonly FormField[] | undefined
  #declaredByKey: readonly FormField[] | undefined
  #children: Map<string, FormField> | undefined
  #byName: Map<string, FormField> | undefined

  /** The form as a whole. */
  static of(input: Shape | undefined): FormField {
    if (remembered > MAX_REMEMBERED) [roots, remembered] = [new WeakMap(), 0]
    let root = roots.get(input ?? NO_INPUT)
    if (!root) roots.set(input ?? NO_INPUT, (root = new FormField(input)))
    return root
  }

  private constructor(
    readonly schema: Shape | undefined,
    readonly parent?: FormField,
    readonly key = '',
  ) {
    this.shape = shownShape(schema)
    const definition = this.shape?.definition
    this.takesOtherKeys = definition?.type !== 'object' || Boolean(definition.catchall)
    this.quotedKey = JSON.stringify(key)
    if (!parent) return
    const above = parent.shape
    const isRow = above?.kind === 'list'
    const isOptionalGroup =
      parent.parent && above?.kind === 'object' && (above.isOptional || above.isNullable)
    this.root = parent.root
    this.keys = [...parent.keys, key]
    this.name = childName(parent.name, key)
    this.pattern = childName(parent.pattern, isRow && above.definition.type !== 'tuple' ? 0 : key)
    this.path = this.keys.filter((one) => !/^\d+$/.test(one)).join('.')
    this.isInRow = parent.isInRow || isRow
    this.isInOptionalGroup = parent.isInOptionalGroup || Boolean(isOptionalGroup)
    this.isSecret = isSecret(this.keys, this.shape)
  }

  child(key: string): FormField {
    const children = (this.#children ??= new Map<string, FormField>())
    return children.get(key) ?? remember(children, key, new FormField(this.shape?.child(key), this, key))
  }

  /** The parts that the schema names, in its order. */
  get declared(): readonly FormField[] {
    return (this.#declared ??= [...(this.shape?.fields.keys() ?? [])].map((key) => this.child(key)))
  }

  get declaredByKey(): readonly FormField[] {
    return (this.#declaredByKey ??= byKey(this.declared))
  }

  /** The field below this one by a name in any spelling. One that the schema names is one key, whatever dots it holds. */
  at(name: string): FormField {
    const known = this.#byName?.get(name)
    if (known) return known
    const keys = this.shape?.fields.has(name) ? [name] : splitName(name.replace(/\[\]$/, ''))
    const found = (keys.length > MAX_DEPTH ? [name] : keys).reduce<FormField>(
      (field, key) => field.child(key),
      this,
    )
    return remember((this.#byName ??= new Map<string, FormField>()), name, found)
  }

  /** The row that this field marks, if it is a row's `_row`. */
  get markedRow(): FormField | undefined {
    const { parent, key } = this
    return key === ROW_MARK && parent?.isRow && !parent.shape?.fields.has(key) ? parent : undefined
  }

  get isRow(): boolean {
    return this.parent?.shape?.kind === 'list' && /^\d+$/.test(this.key)
  }

  valueIn(values: unknown): unknown {
    return this.parent ? partOf(this.parent.valueIn(values), this.key) : values
  }
}

/** The order in which a digest takes the parts of an object. */
export const byKey = (fields: readonly FormField[]) =>
  fields.toSorted((a, b) => (a.quotedKey < b.quotedKey ? -1 : 1))

function remember(known: Map<string, FormField>, name: string, field: FormField): FormField {
  remembered++
  if (name.length + field.name.length <= MAX_NAME_LENGTH) known.set(name, field)
  return field
}

const PASSWORD_NAME = /pass(word|phrase|wd)[_-]?(confirm\w*|again|repeat|\d)?$|^(pass|pwd)$/i

/**
 * Guess: a text that is named like a password is one, whatever its control, and so is a number named `password`. It is wrong
 * for a text that a form should show, such as `wifiPassword`. Any other field is secret only by its control's type.
 */
function isSecret(keys: readonly string[], shape: Shape | undefined): boolean {
  const item = shape?.kind === 'list' ? shape.child('0') : shape
  if (item?.kind === 'number') return keys.at(-1) === 'password'
  const isText = !item || (['string', 'any', 'union'].includes(item.kind) && !item.isYesOrNo)
  return isText && keys.some((key) => PASSWORD_NAME.test(key))
}
