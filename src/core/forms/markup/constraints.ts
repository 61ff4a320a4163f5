/** What the schema says about a control: its type, and the rules that a browser can check. */
import { hasLines } from '../../input/as-text.js'
import type { Check, Shape } from '../../input/shape.js'
import { PASSWORD_NAME } from '../typed-values.js'
import type { Attributes } from './markup.js'

const DAY = 86_400_000

export function typeOf(name: string, shape: Shape | undefined, value: unknown, hasOptions: boolean): string {
  if (shape?.holdsFiles) return 'file'
  if (shape?.kind === 'list' && (hasOptions || shape.child('0')?.kind === 'choice')) return 'checkbox'
  if (hasOptions) return 'select'
  if (shape?.spelling) return 'checkbox'
  switch (shape?.kind) {
    case 'boolean':
      return 'checkbox'
    case 'choice':
      return shape.choices.includes(true) && shape.choices.length <= 2 ? 'checkbox' : 'select'
    case 'number':
    case 'bigint':
      return 'number'
    case 'date':
      return hasTime(value) ? 'datetime-local' : 'date'
    default:
      return textTypeOf(name, shape?.checks ?? [], value)
  }
}

const hasTime = (value: unknown) =>
  value instanceof Date ? value.getTime() % DAY !== 0 : /T\d/.test(String(value))

function textTypeOf(name: string, checks: Check[], value: unknown): string {
  if (PASSWORD_NAME.test(name)) return 'password'
  if (hasLines(value)) return 'textarea'
  return checks.find(({ format = '' }) => /^(email|url|date|time)$/.test(format))?.format ?? 'text'
}

export function constraintsOf(shape: Shape | undefined, type: string): Attributes {
  if (!shape) return {}
  const multiple = shape.kind === 'list' && (type === 'file' || type === 'select')
  return { required: isRequired(shape, type), multiple, ...rulesOf(shape, type) }
}

function isRequired(shape: Shape, type: string): boolean {
  const { kind } = shape
  if (shape.isOptional || shape.isNullable || shape.takesEmptyText || kind === 'any' || kind === 'union') {
    return false
  }
  if (shape.choices.includes('')) return false
  // On a box, `required` would mean that it must be ticked.
  if (type === 'checkbox') return kind === 'choice' && !shape.choices.includes(false)
  return kind !== 'list' || shape.checks.some(({ minimum }) => minimum)
}

function rulesOf(shape: Shape, type: string): Attributes {
  const { kind, checks } = shape
  const last = (rule: keyof Check) => checks.findLast((check) => check[rule] !== undefined)?.[rule]
  if (type === 'file') {
    const file = kind === 'list' ? shape.child('0') : shape
    return { accept: file?.checks.findLast(({ mime }) => mime)?.mime?.join(',') }
  }
  if (type === 'number') {
    const isWhole = kind === 'bigint' || checks.some(({ format }) => format?.includes('int'))
    const nearest = ({ value, inclusive }: Check, inwards: number) =>
      inclusive || !isWhole ? value : Number(value) + inwards
    return { step: isWhole ? 1 : 'any', ...boundsOf(checks, nearest) }
  }
  if (kind === 'date' && type === 'date') {
    return boundsOf(checks, ({ value }) => new Date(value as Date).toISOString().slice(0, 10))
  }
  if (kind !== 'string' || type === 'select' || type === 'radio') return {}
  return { minlength: last('length') ?? last('minimum'), maxlength: last('length') ?? last('maximum') }
}

function boundsOf(checks: Check[], valueOf: (check: Check, inwards: number) => unknown): Attributes {
  const bounds: Attributes = {}
  for (const check of checks) {
    if (check.check === 'greater_than') bounds.min = valueOf(check, 1)
    if (check.check === 'less_than') bounds.max = valueOf(check, -1)
  }
  return bounds
}
