/** Walks a template over types, as Handlebars would over values. */
import { type Call, literalOf, type Node, type Path, type Program } from '../../../core/views/syntax-tree.js'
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
  type Scope,
} from './scope.js'

type Block = Call & { inverse?: Program }
type Partial = Node & {
  name: Node & { original?: unknown }
  params: Node[]
  hash?: Call['hash']
  program?: Program
}

const LOOP_DATA = [objectOf({ index: NUMBER, key: UNKNOWN, first: BOOLEAN, last: BOOLEAN })]

export function walkProgram(program: Program | undefined, outer: Scope | undefined): void {
  if (!program || !outer) return
  const scope = withInlinePartials(program, outer)
  for (const node of program.body) {
    if (node.type === 'MustacheStatement') walkMustache(node as Call, scope)
    else if (node.type === 'BlockStatement') walkBlock(node as Block, scope)
    else if (node.type.startsWith('Partial')) walkPartial(node as Partial, scope)
    else if (!scope.site && node.type === 'DecoratorBlock') {
      walkProgram((node as Block).program, detached(scope, UNKNOWN))
    } else if (!scope.site && node.type === 'ContentStatement') {
      checkPlainLinks(node as hbs.AST.ContentStatement, scope)
    }
  }
}

function walkMustache(call: Call, scope: Scope): void {
  const isHelper = isHelperCall(call, scope)
  if (!isHelper && call.path.type !== 'PathExpression') return
  const value = isHelper ? callHelper(call, scope) : evaluate(call.path, scope, 'needed')
  checkUsable(value, call.path.original, placeOf(call.path, scope), scope, true)
}

function walkBlock(block: Block, scope: Scope): void {
  if (!isHelperCall(block, scope)) return walkSection(block, scope)
  const name = builtInName(block, scope)
  const [subject] = block.params
  if (name && FORM_HELPERS.includes(name)) {
    walkProgram(block.program, callFormHelper(name, block, scope))
    return walkProgram(block.inverse, name === 'rowsFor' ? conditional(scope) : undefined)
  }
  if (subject && (name === 'each' || name === 'with')) {
    checkHelperName(block, scope)
    const value = subjectOf(subject, scope, name === 'each' && !block.inverse ? 'needed' : 'tested')
    return name === 'each' ? walkEach(block, subject, value, scope) : walkWith(block, subject, value, scope)
  }
  if (subject && (name === 'if' || name === 'unless')) {
    checkHelperName(block, scope)
    subjectOf(subject, scope, 'tested')
  } else {
    callHelper(block, scope)
  }
  if (name && CONDITIONS.includes(name)) {
    const [whenTrue, whenFalse] = branchesOf({ name, operands: block.params }, scope)
    walkProgram(block.program, whenTrue)
    walkProgram(block.inverse, whenFalse)
  } else if (name === 'can') {
    for (const body of [block.program, block.inverse]) walkProgram(body, conditional(scope))
  } else if (name === 'fragment') {
    const isSent = scope.site?.fragments?.includes(literalOf(subject) ?? '')
    walkProgram(block.program, isSent ? { ...scope, isGuess: false } : scope)
  } else if (name === 'contentFor' || name === 'yieldContent') {
    walkProgram(block.program, name === 'yieldContent' ? conditional(scope) : scope)
  } else if (keepsContext(block, scope)) {
    const inner = { ...conditional(scope), data: opened(scope.data) }
    for (const body of [block.program, block.inverse]) walkProgram(body, inner)
  } else {
    walkUnknownBlock(block, scope)
  }
}

/** Whether the application's helper only ever says `options.fn(this)` or `options.inverse(this)`, as `ifEquals` does. */
function keepsContext({ path }: Block, { application }: Scope): boolean {
  const source = String(application.settings.helpers[path.original])
  const mentions = source.match(/\b(fn|inverse)\b(\(this\))?/g)
  return mentions?.every((mention) => mention.endsWith('(this)')) ?? false
}

function subjectOf(node: Node, scope: Scope, reading: 'needed' | 'tested'): Value {
  const value = evaluate(node, scope, reading)
  if (node.type === 'PathExpression') {
    checkUsable(value, (node as Path).original, placeOf(node, scope), scope, false)
  }
  return value
}

function walkEach(block: Block, subject: Node, value: Value, scope: Scope): void {
  const [whenFilled] = branchesOf({ name: 'if', operands: [subject] }, scope)
  const items = scope.site ? itemsOf(value) : UNKNOWN
  if (whenFilled && items.length > 0) {
    // That the list may be empty is no reason to excuse what its body lacks.
    const inner = entering({ ...scope, data: spread(scope.data, LOOP_DATA) }, items)
    const isList = present(value).every(({ kind }) => kind === 'list')
    walkProgram(block.program, binding(inner, block.program, [items, isList ? NUMBER : UNKNOWN]))
  }
  walkProgram(block.inverse, items.length > 0 ? conditional(scope) : scope)
}

function walkWith(block: Block, subject: Node, value: Value, scope: Scope): void {
  const [whenThere, whenNot] = branchesOf({ name: 'if', operands: [subject] }, scope)
  const context = scope.site ? value.filter(mayBeTrue) : UNKNOWN
  const inner = whenThere && context.length > 0 ? contextAt(subject, context, whenThere) : undefined
  walkProgram(block.program, inner && binding(inner, block.program, [context]))
  walkProgram(block.inverse, whenNot)
}

/** `../` counts only changes of context, and `this`, `..` or `@root` may be the context already. */
function contextAt(subject: Node, context: Value, scope: Scope): Scope {
  if (subject.type !== 'PathExpression') return entering(scope, context)
  const { parts, data, depth } = subject as Path
  if (parts.length === 0 && depth === 0) return scope
  return data && parts.join() === 'root' ? detached(scope, context) : entering(scope, context)
}

/** `{{#books}}` loops over a list, tests a boolean, and enters anything else. */
function walkSection(block: Block, scope: Scope): void {
  const subject = block.path
  const value = subjectOf(subject, scope, 'tested')
  const types = present(value)
  const isFlag = (type: Value[number]) => typeof type.literal === 'boolean'
  if (!scope.site || isUnknown(types)) return walkUnknownBlock(block, scope)
  if (types.every(isFlag)) {
    const [whenTrue, whenFalse] = branchesOf({ name: 'if', operands: [subject] }, scope)
    walkProgram(block.program, whenTrue)
    walkProgram(block.inverse, whenFalse)
  } else if (types.every(({ kind }) => kind === 'list')) {
    walkEach(block, subject, value, scope)
  } else if (types.every(({ kind }) => kind === 'object' || kind === 'scalar')) {
    walkWith(block, subject, value, scope)
  } else {
    walkUnknownBlock(block, scope)
  }
}

/** The application's helper may give its body any context and any data. */
function walkUnknownBlock({ program, inverse }: Block, scope: Scope): void {
  const inner = { ...detached(conditional(scope), UNKNOWN), data: opened(scope.data) }
  for (const body of [program, inverse]) walkProgram(body, binding(inner, body, []))
}

function withInlinePartials({ body }: Program, outer: Scope): Scope {
  const definitions = body.filter(({ type }) => type === 'DecoratorBlock') as Block[]
  if (definitions.length === 0) return outer
  const inlinePartials = new Map(outer.inlinePartials)
  const scope = { ...outer, inlinePartials }
  for (const { params, program } of definitions) {
    const name = (params[0] as hbs.AST.StringLiteral | undefined)?.value
    if (name !== undefined && program) inlinePartials.set(name, { program, scope })
  }
  return scope
}

function walkPartial(call: Partial, scope: Scope): void {
  const [subject] = call.params
  const given = subject ? evaluate(subject, scope, 'tested') : contextOf(scope)
  const named = namedArguments(call, scope, 'tested')
  const context = named.size > 0 ? withArguments(given, named) : given
  const names = partialNames(call, scope)
  if (!scope.site) {
    for (const name of names ?? []) scope.usage.passes(name, [...named.keys()])
    const known = () => (names ?? []).flatMap((name) => [...scope.usage.argumentsOf(name)])
    for (const [name, { place }] of named) {
      if (place) scope.results.mention({ subject: 'argument', name, place, known })
    }
    return walkProgram(call.program, detached(scope, UNKNOWN))
  }

  const body = call.program && { program: call.program, scope: withInlinePartials(call.program, scope) }
  const base = names?.length === 1 ? scope : conditional(scope)
  const isConditional = names?.length !== 1 || (!subject && (scope.contexts[0]?.isConditional ?? false))
  const { line, file } = placeOf(call, scope)
  const inner: Scope = {
    ...base,
    caller:
      scope.partials.length === 0 && scope.caller ? `${scope.caller}, through ${file}:${line}` : scope.caller,
    contexts: [{ value: context, isConditional }],
    inlinePartials: (body?.scope ?? scope).inlinePartials,
    partialBlock: body ?? scope.partialBlock,
  }
  if (names) {
    for (const name of names) enterPartial(name, body, inner)
  } else if (!scope.isGuess) {
    // Any partial may get this context, so what it has counts for all, and what it lacks for none.
    const guess = { ...inner, isGuess: true }
    for (const name of scope.views.engine.partials.keys()) enterPartial(name, body, guess)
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
function partialNames({ name, program }: Partial, scope: Scope): string[] | undefined {
  const isDynamic = name.type === 'SubExpression'
  const argument = isDynamic ? argumentOf(name, scope, 'needed') : undefined
  const written = { text: String(name.original), place: placeOf(name, scope), isWritten: true }
  const names = argument ? namesToCheck(scope, 'partial', argument) : [written]
  const { engine, templates } = scope.views
  // Any template may hand an inline partial down.
  const inline = () => [...templates.values()].flatMap(({ facts }) => facts.inlinePartials)
  const known = {
    has: (text: string) => engine.partials.has(text) || text === '@partial-block' || inline().includes(text),
    keys: () => engine.partials.keys(),
  }
  // A partial block has its own body to fall back on.
  const need = program || isDynamic ? 'open' : 'required'
  for (const one of names) expectAmong(scope, 'partial', one, known, need)
  return argument && isComputed(argument) ? undefined : names.map(({ text }) => text)
}

function enterPartial(name: string, fallback: Closure | undefined, scope: Scope): void {
  // A partial may include itself. The second round may have another context than the first, and later ones seldom do.
  if (scope.partials.filter((outer) => outer === name).length >= (name === '@partial-block' ? 8 : 2)) return
  const partials = [...scope.partials, name]
  const template = scope.views.engine.partials.get(name)
  const inline = name === '@partial-block' ? scope.partialBlock : scope.inlinePartials.get(name)
  const closure = inline ?? (template ? undefined : fallback)
  if (closure) {
    const { file, blockParams, partialBlock, isInLayout } = closure.scope
    walkProgram(closure.program, {
      ...scope,
      file,
      blockParams,
      partialBlock,
      isInLayout,
      partials,
      knowsOuterContexts: false,
    })
  } else if (template) {
    const { file, program } = template
    walkProgram(program, { ...scope, file, blockParams: new Map(), partials, knowsOuterContexts: true })
  }
}

/** `src="/app.js"`, written without a helper. */
function checkPlainLinks({ original, loc }: hbs.AST.ContentStatement, scope: Scope): void {
  for (const [index, text] of (original as unknown as string).split('\n').entries()) {
    for (const match of text.matchAll(/(?<=\s(?:src|href)=["'])\/(?!\/)[^"'\s]*(?=["'])/g)) {
      const column = (index === 0 ? loc.start.column : 0) + match.index + 1
      const place = {
        file: scope.file,
        line: loc.start.line + index,
        column,
        endColumn: column + match[0].length,
      }
      checkPath(scope, { text: match[0], place, isWritten: true }, 'open')
    }
  }
}
