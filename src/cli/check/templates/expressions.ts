/** The values of paths, literals and helper calls, and the checks of the built-in helpers' arguments. */
import { type Call, hasArguments, type Node, type Path, plainName } from '../../../core/views/syntax-tree.js'
import { checkAsset, checkKeys, checkLink, checkOrigin, checkPermission, parametersOf } from '../links.js'
import { checkMessage } from '../messages.js'
import { expectAmong, isDirect } from '../names.js'
import {
  type Argument,
  BOOLEAN,
  EMPTY,
  type Entry,
  fieldOf,
  isComputed,
  itemsOf,
  keysIn,
  mayHave,
  namesIn,
  present,
  resultOf,
  spread,
  TEXT,
  type Type,
  UNKNOWN,
  type Value,
  withEntries,
} from '../values.js'
import { Results } from '../results.js'
import { builtInName, literalValue, YIELDING_HELPERS } from './conditions.js'
import { checkFormCall, FORM_HELPERS } from './forms.js'
import { lookUp, lookUpField, type Reading } from './paths.js'
import { contextOf, placeOf, type Scope } from './scope.js'

export const CONDITIONS = ['if', 'unless', 'not', 'and', 'or', 'eq', 'ne', 'lt', 'lte', 'gt', 'gte']
/** These show their arguments, or fail without them. Any other helper may take a missing one for "no". */
const NEED_ARGUMENTS = ['t', 'formatNumber', 'formatDate', 'asset']

export function evaluate(node: Node, scope: Scope, reading: Reading): Value {
  if (node.type === 'PathExpression') return lookUp(node as Path, scope, reading)
  return node.type === 'SubExpression' ? callHelper(node as Call, scope) : literalValue(node, scope)
}

export function argumentOf(node: Node, scope: Scope, reading: Reading): Argument {
  return { value: evaluate(node, scope, reading), place: placeOf(node, scope) }
}

export function namedArguments(
  { hash }: Pick<Call, 'hash'>,
  scope: Scope,
  reading: Reading,
): Map<string, Entry> {
  return new Map(
    (hash?.pairs ?? []).map((pair) => {
      const { line, column = 1 } = placeOf(pair, scope)
      const place = { file: scope.file, line, column, endColumn: column + pair.key.length }
      const value = evaluate(pair.value, scope, reading)
      return [pair.key, { place, value: () => value }]
    }),
  )
}

/** Without arguments, a name is a helper's only if the model has no such field. */
export function isHelperCall(call: Call, scope: Scope): boolean {
  const name = plainName(call, [...scope.blockParams.keys()])
  if (hasArguments(call)) return true
  if (name === undefined || !Object.hasOwn(scope.views.engine.handlebars.helpers, name)) return false
  const isField = contextOf(scope).some((type) => type.fieldNames().includes(name))
  return call.type === 'BlockStatement' || !isField
}

export function checkHelperName(call: Call, scope: Scope): void {
  const text = plainName(call, [...scope.blockParams.keys()])
  if (text === undefined) return void evaluate(call.path, scope, 'needed')
  const { helpers } = scope.views.engine.handlebars
  // Where there is no such helper, Handlebars calls the context's function by that name.
  const isFunction = (name: string) => fieldOf(contextOf(scope), name).some(({ kind }) => kind === 'function')
  const known = {
    has: (name: string) => Object.hasOwn(helpers, name) || isFunction(name),
    keys: () => Object.keys(helpers),
  }
  const name = { text, place: placeOf(call.path, scope), isWritten: true }
  expectAmong(scope, 'helper', name, known, 'optional')
}

/** Checks a call's arguments, and gives what it returns. A block's body is the walker's business. */
export function callHelper(call: Call, scope: Scope): Value {
  const name = builtInName(call, scope)
  if (name && FORM_HELPERS.includes(name)) {
    callFormHelper(name, call, scope)
    return TEXT
  }
  checkHelperName(call, scope)
  const reading = name && NEED_ARGUMENTS.includes(name) ? 'needed' : 'tested'
  const args = call.params.map((node) => argumentOf(node, scope, reading))
  const named = [withEntries(undefined, namedArguments(call, scope, reading))]
  if (name && CONDITIONS.includes(name)) {
    if (name === 'eq' || name === 'ne') checkComparison(call, args, scope)
    return BOOLEAN
  }
  const [first, second] = args
  const given = {
    value: second ? spread(spread(EMPTY, second.value), named) : named,
    place: placeOf(call.path, scope),
  }
  if (name === 'currentUrl') checkCurrentUrl(given, scope)
  if (name && first) {
    if (name === 'lookup' && second) return lookUpComputed(first, second, scope)
    if (name === 'urlFor' || name === 'absoluteUrl') checkLink(judging(name, scope), first, given)
    if (givesFullAddress(name, first, scope)) checkOrigin(judging(name, scope), given.place)
    if (name === 'can') {
      checkPermission(judging(name, scope), first, second !== undefined)
      return BOOLEAN
    }
    if (name === 't') checkMessage(scope, first, given)
    if (name === 'asset') checkAsset(scope, first)
    if (name === 'contentFor' || name === 'yieldContent') noteSection(name, first, scope)
  }
  const own = plainName(call, [])
  if (own === undefined || name !== undefined) return builtInResult(name, scope)
  scope.usage.tellsHelper(
    [...(first ? namesIn(first) : []), ...keysIn({ ...given, value: named })].map(({ text }) => text),
  )
  return mayHave(scope.helpers, own) ? resultOf(fieldOf(scope.helpers, own)) : UNKNOWN
}

/** Returns the scope of the call's body. */
export function callFormHelper(helper: string, call: Call, scope: Scope): Scope {
  checkHelperName(call, scope)
  const reading = helper === 'formFor' || helper === 'buttonFor' ? 'needed' : 'tested'
  const args = call.params.map((node) => argumentOf(node, scope, reading))
  const hasAction = namedArguments(call, scope, 'tested').has('action')
  const inner = checkFormCall(
    { helper, args, hasAction, place: placeOf(call.path, scope) },
    judging(helper, scope),
  )
  return { ...inner, results: scope.results }
}

/** Without a sure caller, it is not known whether the model has a function in this helper's place. So its arguments are only mentioned. */
function judging(helper: string, scope: Scope): Scope {
  if ((scope.site && !scope.isGuess) || !YIELDING_HELPERS.includes(helper)) return scope
  return { ...scope, results: new Results(scope.results.mention) }
}

/** In what a service renders, every link is one. */
function givesFullAddress(helper: string, target: Argument, { site, isGuess }: Scope): boolean {
  const isOwnLink = (helper === 'urlFor' || helper === 'asset') && site?.hasNoRequest && !isGuess
  return (
    (helper === 'absoluteUrl' || Boolean(isOwnLink)) &&
    namesIn(target).some(({ text }) => !text.includes(':'))
  )
}

function builtInResult(name: string | undefined, { views }: Scope): Value {
  return name !== undefined && name !== 'lookup' && Object.hasOwn(views.engine.handlebars.helpers, name)
    ? TEXT
    : UNKNOWN
}

/** `(eq status "shiped")` can never hold. */
function checkComparison(call: Call, args: readonly Argument[], scope: Scope): void {
  const [written] = args.flatMap((one) => namesIn(one).filter((name) => isDirect(name, one) && isText(one)))
  const other = args.find((one) => one.place !== written?.place && !isText(one))
  if (!written || !other || !scope.site) return
  const choices = namesIn(other).map(({ text }) => text)
  const { text, place } = written
  const isCommand = call.params.some((node) => (node as Partial<Path>).original === '@command')
  scope.results.mention({
    subject: isCommand ? 'command' : 'value',
    name: text,
    place,
    known: () => choices,
  })
  if (isComputed(other) || choices.includes(text)) return scope.results.found('value', place)
  const problem = () => `The value is never "${text}".`
  scope.results.missing('value', place, {
    name: text,
    need: 'open',
    caller: scope.caller,
    problem,
    known: () => choices,
  })
}

const isText = ({ value, place }: Argument) =>
  value.length === 1 && value[0]?.place?.line === place.line && value[0]?.place?.column === place.column

function checkCurrentUrl(given: Argument, scope: Scope): void {
  const command = scope.site?.command
  if (!command) return
  checkKeys(scope, 'parameter', given, {
    owner: command.label,
    lacking: [],
    known: parametersOf(scope, command),
    command,
  })
}

function lookUpComputed(owner: Argument, key: Argument, scope: Scope): Value {
  const [name] = isText(key) ? namesIn(key) : []
  if (name) {
    return lookUpField(
      owner.value,
      { name: name.text, place: name.place, need: 'optional', reading: 'tested' },
      scope,
    )
  }
  const isRecord = (type: Type) => type.kind === 'object' && type.fieldNames().length === 0
  const hasItemsOnly = present(owner.value).every((type) => type.kind === 'list' || isRecord(type))
  return hasItemsOnly ? [...itemsOf(owner.value), ...fieldOf(owner.value, '0')] : UNKNOWN
}

function noteSection(helper: string, name: Argument, { usage, site }: Scope): void {
  const names = helper === 'contentFor' ? usage.filledSections : usage.shownSections
  if (!site || !isText(name)) names.push(...namesIn(name))
  usage.hasComputedSection ||= helper === 'yieldContent' && !isText(name)
}
