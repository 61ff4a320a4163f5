/** What the schema says about a control: its type, and the rules that a browser can check. */
import { isDayAlone, type Zoned } from '../../i18n/dates.js'
import type { Locale } from '../../i18n/locale.js'
import { dayOf, hasLines, textOf } from '../../input/as-text.js'
import type { Check, Shape } from '../../input/shape.js'
import type { FormField } from '../form-field.js'
import type { Attributes } from './markup.js'

export function typeOf(
  { shape, isSecret }: FormField,
  value: unknown,
  hasOptions: boolean,
  visitor: Zoned,
): string {
  if (shape?.holdsFiles) return 'file'
  if (shape?.kind === 'list' && (hasOptions || shape.child('0')?.kind === 'choice')) return 'checkbox'
  if (hasOptions) return 'select'
  if (shape?.spelling) return 'checkbox'
  if (isSecret) return 'password'
  switch (kindOf(shape)) {
    case 'boolean':
      return 'checkbox'
    case 'choice':
      return shape?.choices.includes(true) && shape.choices.length <= 2 ? 'checkbox' : 'select'
    case 'number':
    case 'bigint':
      return 'number'
    case 'date':
      return hasTime(value, visitor) ? 'datetime-local' : 'date'
    default:
      return textTypeOf(shape?.checks ?? [], value)
  }
}

/** Several members of a union may have a field of one name, each with rules of its own. */
function kindOf(shape: Shape | undefined): Shape['kind'] | undefined {
  const [first, ...others] = shape?.kind === 'union' ? shape.options : [shape]
  return others.every((one) => one?.kind === first?.kind) && first?.kind !== 'choice'
    ? first?.kind
    : shape?.kind
}

const isWhole = (shape: Shape) =>
  (shape.kind === 'union' ? shape.options : [shape]).every((one) => one.isWhole)

/**
 * A browser reads `type="number"` in its own language, and drops what it does not expect: an English one turns 9,99 into 999.
 * So the server gets the text, unless the number is whole and the page's language writes it as any browser takes it.
 */
export function numberAsText(shape: Shape | undefined, value: unknown, language: Locale): Attributes {
  if (!shape || (isWhole(shape) && language.hasPlainNumbers)) return {}
  // These keypads have no minus sign.
  const hasSign =
    Number(value) < 0 ||
    !shape.checks.some(({ check, value }) => check === 'greater_than' && Number(value) >= 0)
  const inputmode = isWhole(shape) ? 'numeric' : 'decimal'
  return { type: 'text', inputmode: !hasSign && inputmode, step: undefined, min: undefined, max: undefined }
}

function hasTime(value: unknown, visitor: Zoned): boolean {
  if (value instanceof Date) return !isDayAlone(value, visitor)
  return value ? /T\d/.test(textOf(value)) : visitor.settings.dates === 'instants'
}

function textTypeOf(checks: Check[], value: unknown): string {
  if (hasLines(value)) return 'textarea'
  return checks.find(({ format = '' }) => /^(email|url|date|time)$/.test(format))?.format ?? 'text'
}

const known = new WeakMap<Shape, { type: string; constraints: Attributes }>()

export function constraintsOf(shape: Shape | undefined, type: string, visitor: Zoned): Attributes {
  if (!shape) return {}
  const last = known.get(shape)
  // The bounds of a day depend on the visitor's zone.
  if (last?.type === type && shape.kind !== 'date') return last.constraints
  const multiple = shape.kind === 'list' && (type === 'file' || type === 'select')
  const constraints = { required: isRequired(shape, type), multiple, ...rulesOf(shape, type, visitor) }
  known.set(shape, { type, constraints })
  return constraints
}

function isRequired(shape: Shape, type: string): boolean {
  const { kind } = shape
  if (shape.isOptional || shape.isNullable || shape.takesEmptyText || kind === 'any' || kind === 'union') {
    return false
  }
  if (shape.choices.includes('')) return false
  // On a checkbox, `required` would mean that it must be ticked.
  if (type === 'checkbox') return kind === 'choice' && !shape.choices.includes(false)
  return kind !== 'list' || shape.checks.some(({ minimum }) => minimum)
}

function rulesOf(shape: Shape, type: string, visitor: Zoned): Attributes {
  const { kind, checks } = shape
  if (type === 'file') {
    const file = kind === 'list' ? shape.child('0') : shape
    return { accept: file?.checks.findLast(({ mime }) => mime)?.mime?.join(',') }
  }
  if (type === 'number') {
    const nearest = ({ value, inclusive }: Check, inwards: number) =>
      inclusive || !isWhole(shape) ? value : Number(value) + inwards
    return { step: isWhole(shape) ? 1 : 'any', ...boundsOf(checks, nearest) }
  }
  if (kind === 'date' && type === 'date') {
    return boundsOf(checks, ({ value }) => dayOf(new Date(value as Date), visitor))
  }
  if (kind !== 'string' || type === 'select' || type === 'radio') return {}
  // With `maxlength`, a browser would cut a pasted text short and say nothing.
  return { minlength: shape.bound('minimum') }
}

function boundsOf(checks: Check[], valueOf: (check: Check, inwards: number) => unknown): Attributes {
  const bounds: Attributes = {}
  for (const check of checks) {
    if (check.check === 'greater_than') bounds.min = valueOf(check, 1)
    if (check.check === 'less_than') bounds.max = valueOf(check, -1)
  }
  return bounds
}
