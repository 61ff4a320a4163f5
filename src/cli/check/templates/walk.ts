/** Walks a template over types, as Handlebars would over values. */
import { type Call, literalOf, type Node, type Path, type Program } from '../../../core/views/syntax-tree.js'
import type { Template } from '../../../core/views/template.js'
import { checkPath } from '../links.js'
import { expectAmong, namesToCheck } from '../names.js'
import {
  BOOLEAN,
  isComputed,
  isUnknown,
  itemsOf,
  NUMBER,
  objectOf,
  opened,
  present,
  spread,
  UNKNOWN,
  type Value,
  withEntries,
} from '../values.js'
import { branchesOf, builtInName, mayBeTrue } from './conditions.js'
import {
  argumentOf,
  callFormHelper,
  callHelper,
  checkHelperName,
  CONDITIONS,
  evaluate,
  isHelperCall,
  namedArguments,
} from './expressions.js'
import { FORM_HELPERS } from './forms.js'
import { checkUsable } from './paths.js'
import {
  binding,
  type Closure,
  conditional,
  contextOf,
  detached,
  entering,
  placeOf,
  type Environment,
} from './environment.js'

type Block = Call & { inverse?: Program }
type Partial = Node & {
  name: Node & { original?: unknown }
  params: Node[]
  hash?: Call['hash']
  program?: Program
}

const LOOP_DATA = [objectOf({ index: NUMBER, key: UNKNOWN, first: BOOLEAN, last: BOOLEAN })]

/** One whose blocks are in disorder may hand any context to its partials. */
export function walkTemplate({ file, program }: Template, outer: Environment): void {
  const env = { ...outer, file }
  if (!env.site || !env.application.shapelessTemplates.has(file)) return walkProgram(program, env)
  const unknown = { data: UNKNOWN, form: undefined, row: undefined, results: env.results.doubting() }
  walkProgram(program, { ...detached(conditional(env), UNKNOWN), ...unknown, isGuess: true })
}

function walkProgram(program: Program | undefined, outer: Environment | undefined): void {
  if (!program || !outer) return
  const env = withInlinePartials(program, outer)
  for (const node of program.body) {
    if (node.type === 'MustacheStatement') walkMustache(node as Call, env)
    else if (node.type === 'BlockStatement') walkBlock(node as Block, env)
    else if (node.type.startsWith('Partial')) walkPartial(node as Partial, env)
    else if (!env.site && node.type === 'DecoratorBlock') {
      walkProgram((node as Block).program, detached(env, UNKNOWN))
    } else if (!env.site && node.type === 'ContentStatement') {
      checkPlainLinks(node as hbs.AST.ContentStatement, env)
    }
  }
}

function walkMustache(call: Call, env: Environment): void {
  const isHelper = isHelperCall(call, env)
  if (!isHelper && call.path.type !== 'PathExpression') return
  const value = isHelper ? callHelper(call, env) : evaluate(call.path, env, 'needed')
  checkUsable(value, call.path.original, placeOf(call.path, env), env, true)
}

function walkBlock(block: Block, env: Environment): void {
  if (!isHelperCall(block, env)) return walkSection(block, env)
  const name = builtInName(block, env)
  const [subject] = block.params
  if (name && FORM_HELPERS.includes(name)) {
    walkProgram(block.program, callFormHelper(name, block, env))
    return walkProgram(block.inverse, name === 'rowsFor' ? conditional(env) : undefined)
  }
  if (subject && (name === 'each' || name === 'with')) {
    checkHelperName(block, env)
    const value = subjectOf(subject, env, name === 'each' && !block.inverse ? 'needed' : 'tested')
    return name === 'each' ? walkEach(block, subject, value, env) : walkWith(block, subject, value, env)
  }
  if (subject && (name === 'if' || name === 'unless')) {
    checkHelperName(block, env)
    subjectOf(subject, env, 'tested')
  } else {
    callHelper(block, env)
  }
  if (name && CONDITIONS.includes(name)) {
    const [whenTrue, whenFalse] = branchesOf({ name, operands: block.params }, env)
    walkProgram(block.program, whenTrue)
    walkProgram(block.inverse, whenFalse)
  } else if (name === 'can') {
    for (const body of [block.program, block.inverse]) walkProgram(body, conditional(env))
  } else if (name === 'fragment') {
    const isSent = env.site?.fragments?.includes(literalOf(subject) ?? '')
    walkProgram(block.program, isSent ? { ...env, isGuess: false } : env)
  } else if (name === 'contentFor' || name === 'yieldContent') {
    walkProgram(block.program, name === 'yieldContent' ? conditional(env) : env)
  } else if (keepsContext(block, env)) {
    const inner = { ...conditional(env), data: opened(env.data) }
    for (const body of [block.program, block.inverse]) walkProgram(body, inner)
  } else {
    walkUnknownBlock(block, env)
  }
}

/** Whether the application's helper only ever says `options.fn(this)` or `options.inverse(this)`, as `ifEquals` does. */
function keepsContext({ path }: Block, { application }: Environment): boolean {
  const source = String(application.settings.helpers[path.original])
  const mentions = source.match(/\b(fn|inverse)\b(\(this\))?/g)
  return mentions?.every((mention) => mention.endsWith('(this)')) ?? false
}

function subjectOf(node: Node, env: Environment, reading: 'needed' | 'tested'): Value {
  const value = evaluate(node, env, reading)
  if (node.type === 'PathExpression') {
    checkUsable(value, (node as Path).original, placeOf(node, env), env, false)
  }
  return value
}

function walkEach(block: Block, subject: Node, value: Value, env: Environment): void {
  const [whenFilled] = branchesOf({ name: 'if', operands: [subject] }, env)
  const items = env.site ? itemsOf(value) : UNKNOWN
  if (whenFilled && items.length > 0) {
    // That the list may be empty is no reason to excuse what its body lacks.
    const inner = entering({ ...env, data: spread(env.data, LOOP_DATA) }, items)
    const isList = present(value).every(({ kind }) => kind === 'list')
    walkProgram(block.program, binding(inner, block.program, [items, isList ? NUMBER : UNKNOWN]))
  }
  walkProgram(block.inverse, items.length > 0 ? conditional(env) : env)
}

function walkWith(block: Block, subject: Node, value: Value, env: Environment): void {
  const [whenThere, whenNot] = branchesOf({ name: 'if', operands: [subject] }, env)
  const context = env.site ? value.filter(mayBeTrue) : UNKNOWN
  const inner = whenThere && context.length > 0 ? contextAt(subject, context, whenThere) : undefined
  walkProgram(block.program, inner && binding(inner, block.program, [context]))
  walkProgram(block.inverse, whenNot)
}

/** `../` counts only changes of context, and `this`, `..` or `@root` may be the context already. */
function contextAt(subject: Node, context: Value, env: Environment): Environment {
  if (subject.type !== 'PathExpression') return entering(env, context)
  const { parts, data, depth } = subject as Path
  if (parts.length === 0 && depth === 0) return env
  return data && parts.join() === 'root' ? detached(env, context) : entering(env, context)
}

/** `{{#books}}` loops over a list, tests a boolean, and enters anything else. */
function walkSection(block: Block, env: Environment): void {
  const subject = block.path
  const value = subjectOf(subject, env, 'tested')
  const types = present(value)
  const isFlag = (type: Value[number]) => typeof type.literal === 'boolean'
  if (!env.site || isUnknown(types)) return walkUnknownBlock(block, env)
  if (types.every(isFlag)) {
    const [whenTrue, whenFalse] = branchesOf({ name: 'if', operands: [subject] }, env)
    walkProgram(block.program, whenTrue)
    walkProgram(block.inverse, whenFalse)
  } else if (types.every(({ kind }) => kind === 'list')) {
    walkEach(block, subject, value, env)
  } else if (types.every(({ kind }) => kind === 'object' || kind === 'scalar')) {
    walkWith(block, subject, value, env)
  } else {
    walkUnknownBlock(block, env)
  }
}

/** The application's helper may give its body any context and any data. */
function walkUnknownBlock({ program, inverse }: Block, env: Environment): void {
  const inner = { ...detached(conditional(env), UNKNOWN), data: opened(env.data) }
  for (const body of [program, inverse]) walkProgram(body, binding(inner, body, []))
}

function withInlinePartials({ body }: Program, outer: Environment): Environment {
  const definitions = body.filter(({ type }) => type === 'DecoratorBlock') as Block[]
  if (definitions.length === 0) return outer
  const inlinePartials = new Map(outer.inlinePartials)
  const env = { ...outer, inlinePartials }
  for (const { params, program } of definitions) {
    const name = (params[0] as hbs.AST.StringLiteral | undefined)?.value
    if (name !== undefined && program) inlinePartials.set(name, { program, env })
  }
  return env
}

function walkPartial(call: Partial, env: Environment): void {
  const [subject] = call.params
  const given = subject ? evaluate(subject, env, 'tested') : contextOf(env)
  const named = namedArguments(call, env, 'tested')
  const context = named.size > 0 ? withArguments(given, named) : given
  const names = partialNames(call, env)
  if (!env.site) {
    for (const name of names ?? []) env.usage.passes(name, [...named.keys()])
    const known = () => (names ?? []).flatMap((name) => [...env.usage.argumentsOf(name)])
    for (const [name, { place }] of named) {
      if (place) env.results.mention({ subject: 'argument', name, place, known })
    }
    return walkProgram(call.program, detached(env, UNKNOWN))
  }

  const body = call.program && { program: call.program, env: withInlinePartials(call.program, env) }
  const base = names?.length === 1 ? env : conditional(env)
  const isConditional = names?.length !== 1 || (!subject && (env.contexts[0]?.isConditional ?? false))
  const { line, file } = placeOf(call, env)
  const inner: Environment = {
    ...base,
    caller: env.partials.length === 0 && env.caller ? `${env.caller}, through ${file}:${line}` : env.caller,
    contexts: [{ value: context, isConditional }],
    inlinePartials: (body?.env ?? env).inlinePartials,
    partialBlock: body ?? env.partialBlock,
  }
  if (names) {
    for (const name of names) enterPartial(name, body, inner)
  } else if (!env.isGuess) {
    // Any partial may get this context, so what it has counts for all, and what it lacks for none.
    const guess = { ...inner, isGuess: true }
    for (const name of env.views.engine.partials.keys()) enterPartial(name, body, guess)
  }
}

/** Unlike a spread, named arguments leave the context's getters in reach. */
function withArguments(context: Value, named: ReturnType<typeof namedArguments>): Value {
  const types = present(context)
  // A context that is missing has been reported where it was named.
  return (types.length > 0 ? types : UNKNOWN).map((type) => {
    const whole = withEntries(type.kind === 'scalar' ? undefined : type, named)
    return type.kind === 'object' ? { ...whole, name: () => `${type.name()} or among the arguments` } : whole
  })
}

/** Undefined where the name is computed. */
function partialNames({ name, program }: Partial, env: Environment): string[] | undefined {
  const isDynamic = name.type === 'SubExpression'
  const argument = isDynamic ? argumentOf(name, env, 'needed') : undefined
  const written = { text: String(name.original), place: placeOf(name, env), isWritten: true }
  const names = argument ? namesToCheck(env, 'partial', argument) : [written]
  const { engine, templates } = env.views
  // Any template may hand an inline partial down.
  const inline = () => [...templates.values()].flatMap(({ facts }) => facts.inlinePartials)
  const known = {
    has: (text: string) => engine.partials.has(text) || text === '@partial-block' || inline().includes(text),
    keys: () => engine.partials.keys(),
  }
  // A partial block has its own body to fall back on.
  const need = program || isDynamic ? 'open' : 'required'
  for (const one of names) expectAmong(env, 'partial', one, known, need)
  return argument && isComputed(argument) ? undefined : names.map(({ text }) => text)
}

function enterPartial(name: string, fallback: Closure | undefined, env: Environment): void {
  // A partial may include itself. The second round may have another context than the first, and later ones seldom do.
  if (env.partials.filter((outer) => outer === name).length >= (name === '@partial-block' ? 8 : 2)) return
  const partials = [...env.partials, name]
  const template = env.views.engine.partials.get(name)
  const inline = name === '@partial-block' ? env.partialBlock : env.inlinePartials.get(name)
  const closure = inline ?? (template ? undefined : fallback)
  if (closure) {
    const { file, blockParams, partialBlock, isInLayout } = closure.env
    walkProgram(closure.program, {
      ...env,
      file,
      blockParams,
      partialBlock,
      isInLayout,
      partials,
      knowsOuterContexts: false,
    })
  } else if (template) {
    walkTemplate(template, { ...env, blockParams: new Map(), partials, knowsOuterContexts: true })
  }
}

/** `src="/app.js"`, written without a helper. */
function checkPlainLinks({ original, loc }: hbs.AST.ContentStatement, env: Environment): void {
  for (const [index, text] of (original as unknown as string).split('\n').entries()) {
    for (const match of text.matchAll(/(?<=\s(?:src|href)=["'])\/(?!\/)[^"'\s]*(?=["'])/g)) {
      const column = (index === 0 ? loc.start.column : 0) + match.index + 1
      const place = {
        file: env.file,
        line: loc.start.line + index,
        column,
        endColumn: column + match[0].length,
      }
      checkPath(env, { text: match[0], place, isWritten: true }, 'open')
    }
  }
}
