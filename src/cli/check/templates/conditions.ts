/** What a condition tells about the values in each of its branches. */
import { type Call, type Node, type Path, plainName } from '../../../core/views/syntax-tree.js'
import { fieldOf, isUndefined, type Literal, literal, type Type, UNKNOWN, type Value } from '../values.js'
import { conditional, contextOf, peek, placeOf, type Environment, startOf } from './environment.js'

/** A helper's name and its arguments. A plain value is the condition `if value`. */
export interface Condition {
  name: string
  operands: readonly Node[]
}

/** The scopes of the two branches. A branch that this caller cannot reach has none. */
export function branchesOf(
  condition: Condition,
  env: Environment,
): [Environment | undefined, Environment | undefined] {
  if (!env.site) return [env, env]
  const [whenTrue, whenFalse] = [assume(condition, true, env), assume(condition, false, env)]
  return whenTrue && whenFalse ? [conditional(whenTrue), conditional(whenFalse)] : [whenTrue, whenFalse]
}

function assume({ name, operands }: Condition, holds: boolean, env: Environment): Environment | undefined {
  const [first, second] = operands
  if (!first) return env
  switch (name) {
    case 'if':
      return assumeValue(first, holds, env)
    case 'unless':
    case 'not':
      return assumeValue(first, !holds, env)
    case 'and':
      return holds ? assumeAll(operands, true, env) : assumeOne(operands, false, env)
    case 'or':
      return holds ? assumeOne(operands, true, env) : assumeAll(operands, false, env)
    case 'eq':
    case 'ne':
      return second ? assumeEqual(first, second, holds === (name === 'eq'), env) : env
    case 'lt':
    case 'lte':
    case 'gt':
    case 'gte':
      // No comparison holds for a field that the caller lacks.
      return holds && operands.some((node) => quietValue(node, env).every(isUndefined)) ? undefined : env
    default:
      return env
  }
}

function assumeAll(operands: readonly Node[], holds: boolean, env: Environment): Environment | undefined {
  return operands.reduce<Environment | undefined>(
    (known, node) => known && assumeValue(node, holds, known),
    env,
  )
}

function assumeOne(operands: readonly Node[], holds: boolean, env: Environment): Environment | undefined {
  const possible = operands.flatMap((node) => assumeValue(node, holds, env) ?? [])
  return possible.length > 1 ? env : possible[0]
}

function assumeValue(node: Node, holds: boolean, env: Environment): Environment | undefined {
  if (node.type !== 'SubExpression') return narrow(node, holds ? mayBeTrue : mayBeFalse, env)
  const name = builtInName(node as Call, env)
  return name ? assume({ name, operands: (node as Call).params }, holds, env) : env
}

function assumeEqual(left: Node, right: Node, holds: boolean, env: Environment): Environment | undefined {
  for (const [subject, other] of [
    [left, right],
    [right, left],
  ] as const) {
    const [only, ...more] = quietValue(other, env)
    if (only?.literal === undefined || more.length > 0) continue
    const fits = (type: Type) => (holds ? mayEqual(type, only.literal) : type.literal !== only.literal)
    return narrow(subject, fits, env)
  }
  return env
}

/** Keeps of the path's value what fits, and of each object on the way the alternatives that can lead there. */
function narrow(node: Node, fits: (type: Type) => boolean, env: Environment): Environment | undefined {
  const start = node.type === 'PathExpression' ? startOf(node as Path, env) : undefined
  if (!start) return quietValue(node, env).some(fits) ? env : undefined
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

function quietValue(node: Node, env: Environment): Value {
  if (node.type === 'PathExpression') return peek(node as Path, env)
  return node.type === 'SubExpression' ? UNKNOWN : literalValue(node, env)
}

export function literalValue(node: Node, env: Environment): Value {
  return literal((node as Node & { value: Literal }).value, placeOf(node, env))
}

/** A model's function by one of these names may be older than the helper, and wins over it. */
export const YIELDING_HELPERS = [
  'can',
  'absoluteUrl',
  'buttonFor',
  'rowsFor',
  'addRow',
  'removeRow',
  'refreshForm',
]

/** The name of a call, unless the application has put a helper or a function of its own in that place. */
export function builtInName(call: Call, env: Environment): string | undefined {
  const name = plainName(call, [...env.blockParams.keys()])
  if (name === undefined || Object.hasOwn(env.application.settings.helpers, name)) return undefined
  const isModels =
    YIELDING_HELPERS.includes(name) && fieldOf(contextOf(env), name).some(({ kind }) => kind === 'function')
  return isModels ? undefined : name
}
