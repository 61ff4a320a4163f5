/** Looks a path up, part by part, and notes what this caller has and lacks. */
import type { Path } from '../../../core/views/syntax-tree.js'
import type { Place } from '../findings.js'
import { suggestionFor } from '../near-miss.js'
import {
  fieldNamesOf,
  fieldOf,
  isUnknown,
  keysIn,
  type Name,
  nameOf,
  NOTHING,
  objectOf,
  present,
  type Type,
  UNKNOWN,
  type Value,
} from '../values.js'
import type { Need } from '../results.js'
import { placeOf, placesOfParts, type Environment, startOf } from './environment.js'

/** Whether a template needs a value, or only asks if there is one. */
export type Reading = 'needed' | 'tested'

export function lookUp(path: Path, env: Environment, reading: Reading): Value {
  const start = startOf(path, env)
  if (!start) return leadsNowhere(path, env)
  noteShown(path, env)
  const allPlaces = placesOfParts(path, env)
  const places = allPlaces.slice(path.parts.length - start.parts.length)
  const [head] = path.parts
  if (env.site && env.blockParams.size > 0 && head && allPlaces[0] && path.original.startsWith(head)) {
    mentionField([objectOf(Object.fromEntries(env.blockParams))], { name: head, place: allPlaces[0] }, env)
  }
  const isLenient = reading === 'tested' || start.isConditional
  let { value } = start
  for (const [index, name] of start.parts.entries()) {
    const place = places[index] ?? placeOf(path, env)
    const isData = path.data && index === 0
    // A layout or a partial serves many commands, and each has its own input and record.
    const isShared = path.data && path.parts[0] !== 'root' && (env.isInLayout || env.partials.length > 0)
    const need = isLenient || isData || isShared ? 'optional' : needIn(env, name, place)
    value = lookUpField(value, { name, place, need, isData, reading }, env)
  }
  // Handlebars calls a function that it finds.
  return value.flatMap((type) => (type.kind === 'function' ? (type.result?.() ?? UNKNOWN) : type))
}

function needIn(env: Environment, name: string, place: Place): Need {
  const { isInLayout, partials, usage } = env
  if (!partials.some((partial) => usage.isArgumentOf(partial, name))) {
    return isInLayout ? 'expected' : 'required'
  }
  // `class="button {{kind}}"` is how a partial takes an optional argument. Elsewhere, a blank would show.
  return isInTag(place, env) ? 'optional' : 'expected'
}

function isInTag({ file, line = 1, column = 1 }: Place, { application }: Environment): boolean {
  const lines = application.templateLines.get(file) ?? []
  const before = [...lines.slice(0, line - 1), lines[line - 1]?.slice(0, column - 1)].join('\n')
  const markup = before.replace(/\{\{[^]*?(\}\}|$)/g, '')
  return markup.lastIndexOf('<') > markup.lastIndexOf('>')
}

interface Field {
  name: string
  place: Place
  need: Need
  reading: Reading
  isData?: boolean
}

export function lookUpField(owner: Value, field: Field, env: Environment): Value {
  const { results, site, usage } = env
  const { name, place } = field
  const types = present(owner)
  mentionField(types, field, env)
  const holders = types.filter((type) => type.kind !== 'unknown' && type.field(name))
  if (!site || types.length === 0) {
    results.seen('field', place)
    return fieldOf(owner, name)
  }
  if (holders.length === 0 && !isUnknown(types)) {
    if (!mayBeHidden(types, field, env)) return noteMissing(types, field, env)
    results.unknown('field', place)
    return UNKNOWN
  }

  const value = fieldOf(owner, name)
  // An object that takes any key says nothing about this one.
  const isVague = holders.every((type) => !type.fieldNames().includes(name)) && isUnknown(value)
  if (isVague) results.unknown('field', place)
  else results.found('field', place)
  for (const written of holders.flatMap((type) => type.placeOf?.(name) ?? [])) usage.reads(written)
  if (!isOnly('method', value)) return value
  refuseValue(
    env,
    place,
    `"${name}" is a method of ${nameOf(types)}, which a template cannot call. Make it a getter.`,
  )
  return NOTHING
}

function mentionField(
  owner: Value,
  { name, place, isData }: Pick<Field, 'name' | 'place' | 'isData'>,
  { results, site, isGuess }: Environment,
): void {
  // A caller whose view or partial is computed may have nothing to do with this template.
  if (isGuess && !site?.fragments) return
  results.mention({ subject: 'field', name, place, owner, isData, known: () => fieldNamesOf(owner) })
}

/** Whether an object may have the field although its type does not: code adds it, or the template asks for a subclass's. */
function mayBeHidden(types: Value, { name, need }: Field, { usage }: Environment): boolean {
  if (usage.addedFields.has(name)) return true
  const heirs = need === 'optional' ? types.flatMap((type) => type.heirs?.() ?? []) : []
  return fieldNamesOf(heirs).includes(name)
}

function noteMissing(types: Value, { name, place, need, reading, isData }: Field, env: Environment): Value {
  if (env.isGuess) return NOTHING
  const isOpen = types.some((type) => type.isOpen)
  const hint = isOnly('promise', types) ? ' Is an "await" missing?' : ''
  const problem = () =>
    isData ? `"${name}" is not a data variable here.` : `"${name}" does not exist on ${nameOf(types)}.${hint}`
  const known = () => [...fieldNamesOf(types), ...(env.isInLayout ? ['body'] : [])]
  const miss = { name, need, caller: env.caller, problem, known }

  const given = env.partials.length > 0 ? namedArgumentsIn(types) : []
  const like = suggestionFor(
    name,
    given.map(({ text }) => text),
  )
  const argument = given.find(({ text }) => text === like)
  if (argument) env.usage.suspect(argument, place, miss)
  // A partial may ask for an argument that no template passes yet.
  const mayBeUnused = given.length > 0 && reading === 'tested'
  const isExcused = isOpen || mayBeUnused || (argument && need === 'expected')
  env.results.missing('field', place, isExcused ? { ...miss, need: 'open' } : miss)
  return isOpen ? UNKNOWN : NOTHING
}

function namedArgumentsIn(context: Value): Name[] {
  return keysIn({ value: context, place: { file: '' } }).filter(({ place }) => place.file.endsWith('.hbs'))
}

function leadsNowhere(path: Path, env: Environment): Value {
  const reason =
    env.partials.length > 0 ? '"../" does not leave a partial' : 'only "each" and "with" add a level'
  refuseValue(env, placeOf(path, env), `"${path.original}" leads above the outermost context: ${reason}.`)
  return NOTHING
}

function noteShown({ data, parts: [first, second, third] }: Path, { usage }: Environment): void {
  if (data && first === 'flash' && second) usage.shownFlashes.add(second)
  if (data && first === 'form' && second === 'errors' && third) usage.shownErrors.add(third)
}

/** Reports a value that would show as `[object Object]` or `[object Promise]`. */
export function checkUsable(
  value: Value,
  text: string,
  place: Place,
  env: Environment,
  isPrinted: boolean,
): void {
  const types = present(value)
  const isOpaque = (type: Type) =>
    type.kind === 'object' && !type.isPrintable && !type.heirs?.().some((heir) => heir.isPrintable)
  const printsBadly = (type: Type) => {
    const items = type.kind === 'list' ? present(type.items()) : [type]
    return items.length > 0 && items.every(isOpaque)
  }
  if (isOnly('promise', types)) {
    refuseValue(env, place, `"${text}" is a promise, and a template cannot wait. Is an "await" missing?`)
  } else if (isPrinted && types.length > 0 && types.every(printsBadly)) {
    refuseValue(env, place, `"${text}" is ${nameOf(types)}, which prints as [object Object].`)
  } else if (env.site && types.length > 0) {
    env.results.found('value', place)
  }
}

function refuseValue(
  { results, site, isGuess, caller, isConditional }: Environment,
  place: Place,
  problem: string,
): void {
  if (!site || isGuess) return
  const need = isConditional ? 'optional' : 'required'
  results.missing('value', place, { name: '', need, caller, problem: () => problem, known: () => [] })
}

function isOnly(kind: Type['kind'], value: Value): boolean {
  const types = present(value)
  return types.length > 0 && types.every((type) => type.kind === kind)
}
