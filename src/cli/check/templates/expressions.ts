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
import { contextOf, placeOf, type Environment } from './environment.js'

export const CONDITIONS = ['if', 'unless', 'not', 'and', 'or', 'eq', 'ne', 'lt', 'lte', 'gt', 'gte']
/** These show their arguments, or fail without them. Any other helper may take a missing one for "no". */
const NEED_ARGUMENTS = ['t', 'formatNumber', 'formatDate', 'asset']

export function evaluate(node: Node, env: Environment, reading: Reading): Value {
  if (node.type === 'PathExpression') return lookUp(node as Path, env, reading)
  return node.type === 'SubExpression' ? callHelper(node as Call, env) : literalValue(node, env)
}

export function argumentOf(node: Node, env: Environment, reading: Reading): Argument {
  return { value: evaluate(node, env, reading), place: placeOf(node, env) }
}

export function namedArguments(
  { hash }: Pick<Call, 'hash'>,
  env: Environment,
  reading: Reading,
): Map<string, Entry> {
  return new Map(
    (hash?.pairs ?? []).map((pair) => {
      const { line, column = 1 } = placeOf(pair, env)
      const place = { file: env.file, line, column, endColumn: column + pair.key.length }
      const value = evaluate(pair.value, env, reading)
      return [pair.key, { place, value: () => value }]
    }),
  )
}

/** Without arguments, a name is a helper's only if the model has no such field. */
export function isHelperCall(call: Call, env: Environment): boolean {
  const name = plainName(call, [...env.blockParams.keys()])
  if (hasArguments(call)) return true
  if (name === undefined || !Object.hasOwn(env.views.engine.handlebars.helpers, name)) return false
  const isField = contextOf(env).some((type) => type.fieldNames().includes(name))
  return call.type === 'BlockStatement' || !isField
}

export function checkHelperName(call: Call, env: Environment): void {
  const text = plainName(call, [...env.blockParams.keys()])
  if (text === undefined) return void evaluate(call.path, env, 'needed')
  const { helpers } = env.views.engine.handlebars
  // Where there is no such helper, Handlebars calls the context's function by that name.
  const isFunction = (name: string) => fieldOf(contextOf(env), name).some(({ kind }) => kind === 'function')
  const known = {
    has: (name: string) => Object.hasOwn(helpers, name) || isFunction(name),
    keys: () => Object.keys(helpers),
  }
  const name = { text, place: placeOf(call.path, env), isWritten: true }
  expectAmong(env, 'helper', name, known, 'optional')
}

/** Checks a call's arguments, and gives what it returns. A block's body is the walker's business. */
export function callHelper(call: Call, env: Environment): Value {
  const name = builtInName(call, env)
  if (name && FORM_HELPERS.includes(name)) {
    callFormHelper(name, call, env)
    return TEXT
  }
  checkHelperName(call, env)
  const reading = name && NEED_ARGUMENTS.includes(name) ? 'needed' : 'tested'
  const args = call.params.map((node) => argumentOf(node, env, reading))
  const named = [withEntries(undefined, namedArguments(call, env, reading))]
  if (name && CONDITIONS.includes(name)) {
    if (name === 'eq' || name === 'ne') checkComparison(call, args, env)
    return BOOLEAN
  }
  const [first, second] = args
  const given = {
    value: second ? spread(spread(EMPTY, second.value), named) : named,
    place: placeOf(call.path, env),
  }
  if (name === 'currentUrl') checkCurrentUrl(given, env)
  if (name && first) {
    if (name === 'lookup' && second) return lookUpComputed(first, second, env)
    if (name === 'urlFor' || name === 'absoluteUrl') checkLink(judging(name, env), first, given)
    if (givesFullAddress(name, first, env)) checkOrigin(judging(name, env), given.place)
    if (name === 'can') {
      checkPermission(judging(name, env), first, second !== undefined)
      return BOOLEAN
    }
    if (name === 't') checkMessage(env, first, given)
    if (name === 'asset') checkAsset(env, first)
    if (name === 'contentFor' || name === 'yieldContent') noteSection(name, first, env)
  }
  const own = plainName(call, [])
  if (own === undefined || name !== undefined) return builtInResult(name, env)
  env.usage.tellsHelper(
    [...(first ? namesIn(first) : []), ...keysIn({ ...given, value: named })].map(({ text }) => text),
  )
  return mayHave(env.helpers, own) ? resultOf(fieldOf(env.helpers, own)) : UNKNOWN
}

/** Returns the environment of the call's body. */
export function callFormHelper(helper: string, call: Call, env: Environment): Environment {
  checkHelperName(call, env)
  const reading = helper === 'formFor' || helper === 'buttonFor' ? 'needed' : 'tested'
  const args = call.params.map((node) => argumentOf(node, env, reading))
  const named = namedArguments(call, env, 'tested')
  const inner = checkFormCall({ helper, args, named, place: placeOf(call.path, env) }, judging(helper, env))
  return { ...inner, results: env.results }
}

/** Without a sure caller, it is not known whether the model has a function in this helper's place. So its arguments are only mentioned. */
function judging(helper: string, env: Environment): Environment {
  if ((env.site && !env.isGuess) || !YIELDING_HELPERS.includes(helper)) return env
  return { ...env, results: new Results(env.results.mention) }
}

/** In what a service renders, every link is one. */
function givesFullAddress(helper: string, target: Argument, { site, isGuess }: Environment): boolean {
  const isOwnLink = (helper === 'urlFor' || helper === 'asset') && site?.hasNoRequest && !isGuess
  return (
    (helper === 'absoluteUrl' || Boolean(isOwnLink)) &&
    namesIn(target).some(({ text }) => !text.includes(':'))
  )
}

function builtInResult(name: string | undefined, { views }: Environment): Value {
  return name !== undefined && name !== 'lookup' && Object.hasOwn(views.engine.handlebars.helpers, name)
    ? TEXT
    : UNKNOWN
}

/** `(eq status "shiped")` can never hold. */
function checkComparison(call: Call, args: readonly Argument[], env: Environment): void {
  const [written] = args.flatMap((one) => namesIn(one).filter((name) => isDirect(name, one) && isText(one)))
  const other = args.find((one) => one.place !== written?.place && !isText(one))
  if (!written || !other || !env.site) return
  const choices = namesIn(other).map(({ text }) => text)
  const { text, place } = written
  const isCommand = call.params.some((node) => (node as Partial<Path>).original === '@command')
  env.results.mention({
    subject: isCommand ? 'command' : 'value',
    name: text,
    place,
    known: () => choices,
  })
  if (isComputed(other) || choices.includes(text)) return env.results.found('value', place)
  const problem = () => `The value is never "${text}".`
  env.results.missing('value', place, {
    name: text,
    need: 'open',
    caller: env.caller,
    problem,
    known: () => choices,
  })
}

const isText = ({ value, place }: Argument) =>
  value.length === 1 && value[0]?.place?.line === place.line && value[0]?.place?.column === place.column

function checkCurrentUrl(given: Argument, env: Environment): void {
  const command = env.site?.command
  if (!command) return
  checkKeys(env, 'parameter', given, {
    owner: command.label,
    lacking: [],
    known: parametersOf(env, command),
    command,
  })
}

function lookUpComputed(owner: Argument, key: Argument, env: Environment): Value {
  const [name] = isText(key) ? namesIn(key) : []
  if (name) {
    return lookUpField(
      owner.value,
      { name: name.text, place: name.place, need: 'optional', reading: 'tested' },
      env,
    )
  }
  const isRecord = (type: Type) => type.kind === 'object' && type.fieldNames().length === 0
  const hasItemsOnly = present(owner.value).every((type) => type.kind === 'list' || isRecord(type))
  return hasItemsOnly ? [...itemsOf(owner.value), ...fieldOf(owner.value, '0')] : UNKNOWN
}

function noteSection(helper: string, name: Argument, { usage, site }: Environment): void {
  const names = helper === 'contentFor' ? usage.filledSections : usage.shownSections
  if (!site || !isText(name)) names.push(...namesIn(name))
  usage.hasComputedSection ||= helper === 'yieldContent' && !isText(name)
}
