/** What a condition tells about the values in each of its branches. */
import { type Call, type Node, type Path, plainName } from '../../../core/views/syntax-tree.js'
import { fieldOf, isUndefined, type Literal, literal, type Type, UNKNOWN, type Value } from '../values.js'
import { conditional, contextOf, peek, placeOf, type Scope, startOf } from './scope.js'

/** A helper's name and its arguments. A plain value is the condition `if value`. */
export interface Condition {
  name: string
  operands: readonly Node[]
}

/** The scopes of the two branches. A branch that this caller cannot reach has none. */
export function branchesOf(condition: Condition, scope: Scope): [Scope | undefined, Scope | undefined] {
  if (!scope.site) return [scope, scope]
  const [whenTrue, whenFalse] = [assume(condition, true, scope), assume(condition, false, scope)]
  return whenTrue && whenFalse ? [conditional(whenTrue), conditional(whenFalse)] : [whenTrue, whenFalse]
}

function assume({ name, operands }: Condition, holds: boolean, scope: Scope): Scope | undefined {
  const [first, second] = operands
  if (!first) return scope
  switch (name) {
    case 'if':
      return assumeValue(first, holds, scope)
    case 'unless':
    case 'not':
      return assumeValue(first, !holds, scope)
    case 'and':
      return holds ? assumeAll(operands, true, scope) : assumeOne(operands, false, scope)
    case 'or':
      return holds ? assumeOne(operands, true, scope) : assumeAll(operands, false, scope)
    case 'eq':
    case 'ne':
      return second ? assumeEqual(first, second, holds === (name === 'eq'), scope) : scope
    case 'lt':
    case 'lte':
    case 'gt':
    case 'gte':
      // No comparison holds for a field that the caller lacks.
      return holds && operands.some((node) => quietValue(node, scope).every(isUndefined)) ? undefined : scope
    default:
      return scope
  }
}

function assumeAll(operands: readonly Node[], holds: boolean, scope: Scope): Scope | undefined {
  return operands.reduce<Scope | undefined>((known, node) => known && assumeValue(node, holds, known), scope)
}

function assumeOne(operands: readonly Node[], holds: boolean, scope: Scope): Scope | undefined {
  const possible = operands.flatMap((node) => assumeValue(node, holds, scope) ?? [])
  return possible.length > 1 ? scope : possible[0]
}

function assumeValue(node: Node, holds: boolean, scope: Scope): Scope | undefined {
  if (node.type !== 'SubExpression') return narrow(node, holds ? mayBeTrue : mayBeFalse, scope)
  const name = builtInName(node as Call, scope)
  return name ? assume({ name, operands: (node as Call).params }, holds, scope) : scope
}

function assumeEqual(left: Node, right: Node, holds: boolean, scope: Scope): Scope | undefined {
  for (const [subject, other] of [
    [left, right],
    [right, left],
  ] as const) {
    const [only, ...more] = quietValue(other, scope)
    if (only?.literal === undefined || more.length > 0) continue
    const fits = (type: Type) => (holds ? mayEqual(type, only.literal) : type.literal !== only.literal)
    return narrow(subject, fits, scope)
  }
  return scope
}

/** Keeps of the path's value what fits, and of each object on the way the alternatives that can lead there. */
function narrow(node: Node, fits: (type: Type) => boolean, scope: Scope): Scope | undefined {
  const start = node.type === 'PathExpression' ? startOf(node as Path, scope) : undefined
  if (!start) return quietValue(node, scope).some(fits) ? scope : undefined
  const narrowed = keep(start.value, start.parts, fits)
  return narrowed.length > 0 ? start.replace(narrowed) : undefined
}

function keep(value: Value, [name, ...rest]: readonly string[], fits: (type: Type) => boolean): Value {
  if (name === undefined) return value.filter(fits)
  return value.flatMap((type) => {
    const whole = fieldOf([type], name)
    const kept = keep(whole, rest, fits)
    if (kept.length === 0) return []
    const isSame = kept.length === whole.length && kept.every((member, index) => member === whole[index])
    return isSame ? type : { ...type, field: (key: string) => (key === name ? kept : type.field(key)) }
  })
}

export function mayBeTrue(type: Type): boolean {
  if (type.kind === 'list') return type.items().length > 0
  // Zero is true for `with`, and for `if` with includeZero.
  return type.kind !== 'nothing' && type.literal !== false && type.literal !== ''
}

function mayBeFalse(type: Type): boolean {
  return type.kind !== 'object' && type.kind !== 'promise' && !type.literal
}

function mayEqual(type: Type, other: Literal): boolean {
  if (type.literal !== undefined) return type.literal === other
  if (other === null) return type.kind === 'nothing' || type.kind === 'unknown'
  return type.kind === 'scalar' || type.kind === 'unknown'
}

function quietValue(node: Node, scope: Scope): Value {
  if (node.type === 'PathExpression') return peek(node as Path, scope)
  return node.type === 'SubExpression' ? UNKNOWN : literalValue(node, scope)
}

export function literalValue(node: Node, scope: Scope): Value {
  return literal((node as Node & { value: Literal }).value, placeOf(node, scope))
}

/** A model's function by one of these names may be older than the helper, and wins over it. */
export const YIELDING_HELPERS = ['can', 'absoluteUrl', 'buttonFor', 'rowsFor', 'addRow', 'removeRow']

/** The name of a call, unless the application has put a helper or a function of its own in that place. */
export function builtInName(call: Call, scope: Scope): string | undefined {
  const name = plainName(call, [...scope.blockParams.keys()])
  if (name === undefined || Object.hasOwn(scope.application.settings.helpers, name)) return undefined
  const isModels =
    YIELDING_HELPERS.includes(name) && fieldOf(contextOf(scope), name).some(({ kind }) => kind === 'function')
  return isModels ? undefined : name
}
