/** Turns the text of a form or query into the values that a schema expects. Zod then validates them. */
import { childName } from './field-names.js'
import { FieldNode } from './field-tree.js'
import { withUsualType } from './file-types.js'
import { inAscii, looksGrouped, parseBigInt, parseBoolean, parseDate, parseNumber } from './scalars.js'
import { type Shape, shapeOf } from './shape.js'

export interface Conversion {
  /** A form sends nothing for an unticked checkbox or an empty list. In a query, absent means the default. */
  readonly isForm: boolean
  readonly maxItems: number
  readonly hasDecimalComma: () => boolean
  /** Of a time without an offset. UTC by default. */
  readonly timeZone?: () => string
  /** With the config's `dates`, a day alone begins in that zone too. */
  readonly dates?: 'instants' | undefined
  /** Set where no `z.preprocess()` gets a form's text, so that JSON stays as it is typed. */
  isAllJson?: boolean
  /** Message keys by field, for text that could not be read. They replace zod's vaguer words. */
  hints?: Map<string, string>
}

/** All of a request's fields. They are an object even where there are none. */
export function convertFields(root: FieldNode, shape: Shape, conversion: Conversion): unknown {
  root.children ??= new Map()
  return shape.kind === 'object'
    ? toObject(root, shape, '', conversion)
    : convert(root, shape, '', conversion)
}

export function convert(
  node: FieldNode | undefined,
  shape: Shape,
  name: string,
  conversion: Conversion,
): unknown {
  if (node?.isWithheld) return undefined
  if (node?.stored && takesAsItIs(shape, node.stored.value)) return node.stored.value
  if (!node || isUnsent(node)) return absent(shape, conversion, false)
  if (isBlank(node) && !keepsBlank(shape)) return absent(shape, conversion, true)
  switch (shape.kind) {
    case 'object':
      if ((shape.isOptional || shape.isNullable) && isAllBlank(node)) return absent(shape, conversion, true)
      return node.values.length > 0 ? plain(node) : toObject(node, shape, name, conversion)
    case 'list':
      return toList(node, shape, name, conversion)
    case 'union':
      return toUnion(node, shape, name, conversion)
    case 'any':
      return plain(node)
    default:
      return toScalar(node, shape, name, conversion)
  }
}

/**
 * Whether a stored value can skip conversion. As text, null would become '' and a list would lose its order. But a number
 * that a database gives as text is converted.
 */
function takesAsItIs(shape: Shape, value: unknown): boolean {
  if (value === undefined) return shape.isOptional
  if (value === null) return shape.isNullable
  if (shape.preprocessed) return false
  const isOfKind = shape.kind === (value instanceof Date ? 'date' : typeof value) && shape.kind !== 'object'
  return shape.accepts(value) ?? (isOfKind || shape.kind === 'any')
}

const isUnsent = ({ values, children, isFilled }: FieldNode) => values.length === 0 && !children && !isFilled

function isBlank({ values, children }: FieldNode): boolean {
  return !children && values.length === 1 && typeof values[0] === 'string' && values[0].trim() === ''
}

function isAllBlank(node: FieldNode): boolean {
  if (node.isFilled !== undefined) return !node.isFilled
  return node.children ? [...node.children.values()].every(isAllBlank) : isBlank(node) || isUnsent(node)
}

/** A blank is text where text is wanted. In a field that may be left out, and that it would fail, it is nothing. */
function keepsBlank(shape: Shape): boolean {
  if (shape.preprocessed && (shape.isOptional || shape.isNullable)) {
    const next = shapeOf(shape.preprocessed)
    return next.isOptional || next.isNullable || next.kind === 'any' || next.takesEmptyText
  }
  if (shape.kind === 'any') return true
  if (shape.kind === 'union') {
    return shape.options.some((option) => option.takesEmptyText || option.choices.includes(''))
  }
  if (shape.kind === 'string') {
    return !(shape.isOptional || shape.isNullable) || (shape.takesEmptyText && !shape.isNullable)
  }
  return shape.choices.includes('')
}

function absent(shape: Shape, conversion: Conversion, wasSent: boolean): unknown {
  const { isForm } = conversion
  if (shape.isYesOrNo && isForm && !wasSent && takesFalse(shape)) return shape.spelling?.no ?? false
  if (shape.isNullable && (wasSent || !shape.isOptional)) return null
  // With a default, unticking every checkbox would bring the default back.
  const isJustOptional = shape.schema._zod.def.type === 'optional'
  if (shape.kind === 'list' && (isForm || wasSent ? !isJustOptional : !shape.isOptional)) {
    return shape.definition.type === 'set' ? new Set() : []
  }
  // An object may hold nothing but checkboxes, and its errors belong at its fields.
  if (shape.kind === 'object' && isForm && !shape.isOptional) {
    return toObject(undefined, shape, '', conversion)
  }
  if (
    shape.kind === 'union' &&
    isForm &&
    !shape.isOptional &&
    shape.options.every(({ kind }) => kind === 'object')
  ) {
    return convertFields(new FieldNode(), shape, conversion)
  }
  return undefined
}

/** A checkbox that must be ticked is missing when it is not, and an optional `z.literal(true)` is just absent. */
const takesFalse = ({ kind, choices }: Shape) => kind !== 'choice' || choices.includes(false)

function toObject(node: FieldNode | undefined, shape: Shape, name: string, conversion: Conversion): unknown {
  const object: Record<string, unknown> = {}
  let found = 0
  for (const [key, field] of shape.fields) {
    const child = node?.children?.get(key)
    const value = convert(child, field, childName(name, key), conversion)
    if (child) found++
    // Otherwise zod would find the inherited `toString` of a field by that name.
    if (value !== undefined || key in object) object[key] = value
  }
  if (node?.children && found < node.children.size) {
    for (const [key, child] of node.children) {
      const other = shape.fields.has(key) ? undefined : shape.child(key)
      const value = other && convert(child, other, childName(name, key), conversion)
      if (value !== undefined) object[key] = value
    }
  }
  return shape.definition.type === 'map' ? new Map(Object.entries(object)) : object
}

function toList(node: FieldNode, shape: Shape, name: string, conversion: Conversion): unknown {
  const values = node.items(node.stored ? Infinity : conversion.maxItems)?.map((item, index) => {
    const element = shape.child(String(index))
    return element ? convert(item, element, childName(name, index), conversion) : plain(item)
  })
  if (!values) return plain(node)
  const { type } = shape.definition
  if (type === 'tuple') return values
  // Among values under one name, a blank is an input that was left empty. A numbered one keeps its place, and its error.
  const given = values.filter(
    (value, index) => (value !== undefined && value !== '') || index >= node.values.length,
  )
  return type === 'set' ? new Set(given) : given
}

/** The first member that takes the value wins, else the first that could at least read it. */
function toUnion(node: FieldNode, shape: Shape, name: string, conversion: Conversion): unknown {
  const all = shape.optionsFor((field) => {
    const text = node.children?.get(field)?.values.at(-1)
    const isBox = shape.fields.get(field)?.isYesOrNo
    return isBox ? typeof text === 'string' && parseBoolean(text) : text
  })
  const options = all.filter(
    ({ kind }) =>
      ['list', 'union', 'any'].includes(kind) || (kind === 'object') === (node.children !== undefined),
  )
  if (options.length === 1 && options[0]) {
    return convert(fieldsFor(options[0], node, shape), options[0], name, conversion)
  }
  let fallback: unknown
  for (const option of options) {
    const trial: Conversion = { ...conversion, hints: undefined }
    const value = convert(fieldsFor(option, node, shape), option, name, trial)
    if (trial.hints) continue
    const hasAllFields = () =>
      [...option.fields].every(
        ([key, field]) => field.isOptional || Object.hasOwn(Object(value) as object, key),
      )
    if (option.accepts(value) ?? hasAllFields()) return value
    fallback ??= value
  }
  return fallback ?? plain(node)
}

/** A form has the controls of all members, and a strict one would refuse the others' even when they are empty. */
function fieldsFor(member: Shape, node: FieldNode, union: Shape): FieldNode {
  if (!node.children || member.definition.type !== 'object') return node
  const isOfOthers = (key: string) => union.fields.has(key) && !member.fields.has(key)
  const own = new FieldNode(node.values)
  own.children = new Map(
    [...node.children].filter(([key, child]) => !(isOfOthers(key) && (child.stored ?? isAllBlank(child)))),
  )
  return own
}

function toScalar(node: FieldNode, shape: Shape, name: string, conversion: Conversion): unknown {
  function unreadable(hint: string, value: unknown): unknown {
    conversion.hints ??= new Map()
    conversion.hints.set(name, hint)
    return value
  }
  const { values, children } = node
  // A hidden `false` before a checkbox is a common way to write one.
  if (children || (values.length > 1 && !shape.isYesOrNo)) {
    return unreadable('front.oneValue', plain(node))
  }
  const text = values.at(-1)
  if (typeof text !== 'string') return text && withUsualType(text, shape)

  switch (shape.kind) {
    case 'file':
      return unreadable('front.notFile', text)
    case 'boolean':
      return parseBoolean(text) ?? unreadable('front.notBoolean', text)
    case 'date':
      return (
        parseDate(text, conversion.timeZone?.(), conversion.dates) ??
        unreadable(parseDate(text) ? 'front.skippedTime' : 'front.notDate', NaN)
      )
    case 'bigint':
      return parseBigInt(text) ?? unreadable(hintForNumber(text, shape), text)
    case 'number':
      if (isAmbiguous(text, shape, conversion)) return unreadable('front.ambiguousNumber', NaN)
      return parseNumber(text, conversion.hasDecimalComma) ?? unreadable(hintForNumber(text, shape), NaN)
    case 'string':
      return isOverByReturns(text, shape) ? text.replaceAll('\r\n', '\n') : text
    default:
      return shape.choices.find((choice) => isSpelled(choice, text)) ?? text
  }
}

/** A browser counts a line break as one character for `maxlength`, and then sends two. */
function isOverByReturns(text: string, { checks }: Shape): boolean {
  return (
    text.includes('\r\n') &&
    checks.some(({ maximum, length }) => text.length > (maximum ?? length ?? Infinity))
  )
}

/**
 * A query is often written by a program, whose point is always a decimal one. In a form, a browser of another language
 * than the page's turns the whole number 1,000 into 1.000.
 */
function isAmbiguous(given: string, shape: Shape, { isForm, hasDecimalComma }: Conversion): boolean {
  const text = inAscii(given)
  if (!looksGrouped(text)) return false
  return text.includes(',') || (isForm && (hasDecimalComma() || (shape.isWhole && text.includes('.000'))))
}

/** Someone who has typed digits did enter a number, and needs to be shown how it is written. */
function hintForNumber(text: string, { isWhole }: Shape): string {
  if (!/\p{Nd}/u.test(text)) return 'front.notNumber'
  return isWhole ? 'front.wholeFormat' : 'front.numberFormat'
}

function isSpelled(choice: unknown, text: string): boolean {
  return typeof choice === 'boolean' ? parseBoolean(text) === choice : String(choice) === text
}

/** The value where no schema says better. */
function plain({ values, children }: FieldNode): unknown {
  if (children) {
    const sent = [...children].filter(([, child]) => !child.isWithheld && !isUnsent(child))
    return Object.fromEntries(sent.map(([key, child]) => [key, plain(child)]))
  }
  return values.length > 1 ? values : values[0]
}
