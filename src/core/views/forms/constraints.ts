/** What the schema says about a control: its type, and the rules that a browser can check. */
import type { Shape } from '../../input/shape.js'
import { PASSWORD_NAME } from '../../input/typed-values.js'
import type { Attributes } from './markup.js'

const DAY = 86_400_000

export function typeOf(name: string, shape: Shape | undefined, value: unknown, hasOptions: boolean): string {
  if (shape?.holdsFiles) return 'file'
  if (shape?.kind === 'list' && (hasOptions || shape.child('0')?.kind === 'choice')) return 'checkbox'
  if (hasOptions) return 'select'
  switch (shape?.kind) {
    case 'boolean':
      return 'checkbox'
    case 'choice':
      return shape.choices.includes(true) ? 'checkbox' : 'select'
    case 'number':
    case 'bigint':
      return 'number'
    case 'date':
      return (value instanceof Date ? value.getTime() % DAY !== 0 : /T\d/.test(String(value)))
        ? 'datetime-local'
        : 'date'
    default:
      return PASSWORD_NAME.test(name)
        ? 'password'
        : (shape?.checks.find(({ format }) => /^(email|url|date|time)$/.test(format ?? ''))?.format ?? 'text')
  }
}

export function constraintsOf(shape: Shape | undefined, type: string): Attributes {
  if (!shape) return {}
  const isList = shape.kind === 'list'
  const mayBeEmpty =
    shape.isOptional ||
    shape.isNullable ||
    shape.takesEmptyText ||
    shape.kind === 'any' ||
    shape.kind === 'union'
  const attributes: Attributes = {
    // On a box, `required` would mean that it must be ticked.
    required:
      type === 'checkbox'
        ? shape.kind === 'choice' && !mayBeEmpty && !shape.choices.includes(false)
        : !mayBeEmpty && (!isList || shape.checks.some(({ minimum }) => minimum)),
    multiple: isList && (type === 'file' || type === 'select'),
  }
  if (type === 'number')
    attributes.step =
      shape.kind === 'bigint' || shape.checks.some(({ format }) => format?.includes('int')) ? 1 : 'any'
  for (const { check, minimum, maximum, length, value, inclusive, mime } of (isList && type === 'file'
    ? shape.child('0')
    : shape
  )?.checks ?? []) {
    if (mime) attributes.accept = mime.join(',')
    if (shape.kind === 'string' && !['select', 'radio'].includes(type)) {
      attributes.minlength = minimum ?? length ?? attributes.minlength
      attributes.maxlength = maximum ?? length ?? attributes.maxlength
    }
    const bound = check === 'greater_than' ? 'min' : check === 'less_than' ? 'max' : undefined
    if (bound && type === 'date' && value instanceof Date)
      attributes[bound] = value.toISOString().slice(0, 10)
    if (bound && type === 'number')
      attributes[bound] =
        inclusive || attributes.step !== 1 ? value : Number(value) + (bound === 'min' ? 1 : -1)
  }
  return attributes
}
