/** What a template can see at one point, for one caller. The rules are Handlebars' own. */
import type { Command } from '../../../core/commands/command.js'
import type { Node, Path, Program } from '../../../core/views/syntax-tree.js'
import type { ViewSet } from '../../../core/views/view-set.js'
import type { Place } from '../findings.js'
import type { Row, Use } from '../names.js'
import type { Site } from '../sites.js'
import { fieldOf, UNKNOWN, type Value } from '../values.js'
import type { Usage } from './usage.js'

export interface Context {
  readonly value: Value
  /** Whether a condition that the checker cannot decide has been passed since this became the context. */
  readonly isConditional: boolean
}

/** An inline partial, or the body of a partial block, with the environment that it was written in. */
export interface Closure {
  readonly program: Program
  readonly env: Environment
}

export interface Environment extends Use {
  readonly usage: Usage
  readonly views: ViewSet
  /** What the application's helpers return. */
  readonly helpers: Value
  /** Undefined in the pass that looks at each template by itself, for the names that need no caller. */
  readonly site: Site | undefined
  /** Whether this may never be sent, so that what the model has here counts, and what it lacks does not. */
  readonly isGuess: boolean
  readonly file: string
  readonly isInLayout: boolean
  /** The current one first, then those that `../` reaches. */
  readonly contexts: readonly Context[]
  /** False within a helper that may or may not have changed the context. */
  readonly knowsOuterContexts: boolean
  readonly blockParams: ReadonlyMap<string, Value>
  readonly data: Value
  /** The command whose form is open. */
  readonly form: Command | undefined
  /** Set within `rowsFor`. */
  readonly row?: Row
  /** The partials that led here. */
  readonly partials: readonly string[]
  readonly inlinePartials: ReadonlyMap<string, Closure>
  readonly partialBlock: Closure | undefined
}

/** Where a path starts, and how to put a narrower value in its place. */
interface Start {
  readonly value: Value
  readonly parts: readonly string[]
  readonly isConditional: boolean
  replace(value: Value): Environment
}

/** Undefined for a `../` that leads nowhere. */
export function startOf({ data, depth, parts, original }: Path, env: Environment): Start | undefined {
  const unknown = { value: UNKNOWN, parts, isConditional: true, replace: () => env }
  if (data) {
    const { isConditional } = env
    return depth > 0
      ? unknown
      : { value: env.data, parts, isConditional, replace: (data) => ({ ...env, data }) }
  }
  const [first = '', ...rest] = parts
  const param = depth === 0 && !/^\.|^this\b/.test(original) ? env.blockParams.get(first) : undefined
  if (param) {
    const replace = (value: Value) => ({
      ...env,
      blockParams: new Map(env.blockParams).set(first, value),
    })
    return { value: param, parts: rest, isConditional: env.contexts[0]?.isConditional ?? false, replace }
  }
  const context = env.contexts[depth]
  if (!context) return env.knowsOuterContexts ? undefined : unknown
  const replace = (value: Value) => ({
    ...env,
    contexts: env.contexts.with(depth, { ...context, value }),
  })
  return { ...context, parts, replace }
}

/** The value of a path, without a word on its mistakes. */
export function peek(path: Path, env: Environment): Value {
  const start = startOf(path, env)
  return start ? start.parts.reduce(fieldOf, start.value) : UNKNOWN
}

export function contextOf({ contexts }: Environment): Value {
  return contexts[0]?.value ?? UNKNOWN
}

export function entering(env: Environment, value: Value): Environment {
  return { ...env, contexts: [{ value, isConditional: false }, ...env.contexts] }
}

/** A context from which `../` does not lead to a known one. */
export function detached(env: Environment, value: Value): Environment {
  const context = { value, isConditional: env.contexts[0]?.isConditional ?? false }
  return { ...env, contexts: [context], knowsOuterContexts: false }
}

export function conditional(env: Environment): Environment {
  const contexts = env.contexts.map((context) => ({ ...context, isConditional: true }))
  return { ...env, contexts, isConditional: true }
}

export function binding(
  env: Environment,
  program: Program | undefined,
  values: readonly Value[],
): Environment {
  const names: readonly string[] = program?.blockParams ?? []
  const bound = names.map((name, index) => [name, values[index] ?? UNKNOWN] as const)
  return bound.length === 0 ? env : { ...env, blockParams: new Map([...env.blockParams, ...bound]) }
}

/** Of a text, the place is within its quotes. */
export function placeOf({ type, loc }: Node, { file }: Environment): Place {
  const quote = type === 'StringLiteral' ? 1 : 0
  const endColumn = loc.end.line === loc.start.line ? loc.end.column + 1 - quote : undefined
  return { file, line: loc.start.line, column: loc.start.column + 1 + quote, endColumn }
}

/** The syntax tree gives a place only to a whole path, so those of its parts are looked up in the text. */
export function placesOfParts({ loc, parts }: Path, { file, application }: Environment): Place[] {
  const text = application.templateLines.get(file)?.[loc.start.line - 1] ?? ''
  let end = loc.end.column
  const places = parts.toReversed().map((part) => {
    const start = Math.max(text.lastIndexOf(part, end - part.length), loc.start.column)
    end = start
    return { file, line: loc.start.line, column: start + 1, endColumn: start + 1 + part.length }
  })
  return places.reverse()
}
