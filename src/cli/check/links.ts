/** Links, redirects and forms: whether their target exists, and gets what it needs. */
import type { Command } from '../../core/commands/command.js'
import { whyCannotAsk } from '../../core/commands/permissions.js'
import type { Place, Subject } from './findings.js'
import { checkCommandName, controllerFields, expectAmong, namesToCheck, needOf, type Use } from './names.js'
import { suggestionFor } from './near-miss.js'
import { type Argument, isUnknown, keysIn, mayHave, type Name, present } from './values.js'
import { checkCanAnswer, inheritedBy, type ScopedUse } from './scopes.js'
import type { Need } from './results.js'

/** The command that the target names, if it names just one. */
export function checkTarget(use: Use, target: Argument): Command | undefined {
  const commands = namesToCheck(use, 'command', target).map((name) => {
    if (name.text.startsWith('/')) return void checkPath(use, name)
    const isElsewhere = /^$|[:#?]/.test(name.text)
    if (!isElsewhere) return checkCommandName(use, name, needOf(use, name, target))
    const known = () => use.application.commandNames ?? []
    use.results.mention({ subject: 'command', name: name.text, place: name.place, known })
  })
  return present(target.value).length === 1 ? commands[0] : undefined
}

export function checkLink(use: ScopedUse, target: Argument, given: Argument): void {
  const command = checkTarget(use, target)
  if (command) checkAddress(use, command, given)
}

export function checkOrigin({ results, lacksOrigin }: Use, place: Place): void {
  const message = `A full address needs the config's "origin", such as origin: 'https://example.org'.`
  if (lacksOrigin) results.report('error', 'value', place, message)
}

/** `can` never guesses, so a rule that it cannot ask would fail the page. */
export function checkPermission(use: ScopedUse, target: Argument, hasRecord: boolean): void {
  for (const name of namesToCheck(use, 'command', target)) {
    const command = checkCommandName(use, name, needOf(use, name, target))
    const obstacle = command && whyCannotAsk(command, hasRecord)
    if (obstacle) use.results.report('error', 'access', target.place, obstacle)
    else if (command) checkCanAnswer(use, command, target.place)
  }
}

/** The given values must fill one of the command's routes. Further ones are legal: they become the query. */
export function checkAddress(use: ScopedUse, command: Command, given: Argument): void {
  const inherited = inheritedBy(use, command)
  const implied = [
    ...Object.keys(command.options.when?.params ?? {}),
    ...(inherited ?? command.scopeVariables),
  ]
  const [lacking = []] = command.routes
    .map(({ variables }) =>
      [...(command.host?.variables ?? []), ...variables].filter(
        (name) => !implied.includes(name) && !mayGive(given, name),
      ),
    )
    .sort((a, b) => a.length - b.length)
  checkKeys(use, 'parameter', given, {
    owner: command.label,
    lacking,
    known: parametersOf(use, command),
    // A signature covers only the input, so such a link takes nothing else.
    takesNoOthers: command.options.signed !== undefined,
    dependsOnCaller: inherited === undefined && use.hasNoCaller,
    command,
  })
}

/** What `forwardTo` gives takes the place of the request's input, so it must be whole. */
export function checkForwardedInput(use: ScopedUse, command: Command, given: Argument): void {
  if (present(given.value).length === 0) return
  const fields = command.form ? [] : [...(command.input?.fields ?? [])]
  const implied = [
    ...(inheritedBy(use, command) ?? command.scopeVariables),
    ...(command.host?.variables ?? []),
  ]
  const required = fields.filter(([, shape]) => shape.accepts(undefined) === false).map(([name]) => name)
  const lacking = [...new Set([...command.scopeVariables, ...required])].filter(
    (name) => !implied.includes(name) && !mayGive(given, name),
  )
  checkKeys(use, 'parameter', given, {
    owner: command.label,
    lacking,
    known: parametersOf(use, command),
    command,
  })
}

export function parametersOf({ application }: Use, { variables, input, options }: Command): string[] {
  const conditions = Object.keys(options.when?.params ?? {})
  return [...variables, ...(input?.fields.keys() ?? []), ...conditions, ...controllerFields(application)]
}

export function mayGive({ value }: Argument, name: string): boolean {
  return isUnknown(value) || mayHave(value, name) || value.some(({ isOpen }) => isOpen)
}

interface Wanted {
  /** What takes the keys, for messages. */
  owner: string
  /** Those that it needs, and does not get. */
  lacking: readonly string[]
  known: readonly string[]
  takesNoOthers?: boolean
  /** Whether only a caller can tell that nothing is lacking. */
  dependsOnCaller?: boolean | undefined
  command?: Command
}

const NEVER_SIGNED = ['lang', 'format']
const NOUNS: Partial<Record<Subject, string>> = { parameter: 'a parameter', argument: 'an argument' }

/** Reports a key that is misspelt where it stands, and else one that is lacking at the call. */
export function checkKeys(
  use: Use,
  subject: Subject,
  given: Argument,
  { owner, lacking, known, takesNoOthers, dependsOnCaller, command }: Wanted,
): void {
  const { results } = use
  const keys = keysIn(given)
  const unused = known.filter((name) => !keys.some(({ text }) => text === name))
  const unexplained = new Set(lacking)
  // An object from elsewhere, such as a whole record, has keys for other purposes.
  const own = keys.filter(({ isWritten, place }) => isWritten && place.file === given.place.file)
  for (const { text, place } of own) {
    results.mention({ subject, name: text, place, known: () => unused, command, shape: command?.input })
    if (known.includes(text)) {
      results.found(subject, place)
      continue
    }
    const meant = suggestionFor(text, unexplained)
    if (meant) unexplained.delete(meant)
    results.missing(subject, place, {
      name: text,
      need: meant || (takesNoOthers && !NEVER_SIGNED.includes(text)) ? 'required' : 'open',
      problem: () => `"${text}" is not ${NOUNS[subject] ?? 'a field'} of ${owner}.`,
      known: () => (meant ? [meant] : unused),
    })
  }
  if (lacking.length === 0 && !dependsOnCaller) results.found(subject, given.place)
  if (unexplained.size === 0) return
  const isOfScope = command?.scopeVariables.some((name) => unexplained.has(name))
  const hint = isOfScope ? ' There is no scope here to inherit it from.' : ''
  results.missing(subject, given.place, {
    name: '',
    need: use.isConditional ? 'optional' : 'required',
    caller: own.length === keys.length ? undefined : use.caller,
    problem: () =>
      `${owner.charAt(0).toUpperCase()}${owner.slice(1)} needs "${[...unexplained].join('", "')}".${hint}`,
    known: () => [],
  })
}

/** A proxy or the host may serve a path that the application does not know, so a miss is at most a warning. */
export function checkPath(use: Use, { text, place }: Name, need: Need = 'advised'): void {
  const { files, commands } = use.application
  if (!files || !commands) return
  const path = decoded(text.replace(/[?#].*/s, ''))
  const routes = commands.all
    .filter((command) => command !== commands.unknown)
    .flatMap(({ routes }) => routes)
  const known = () => [...files, ...routes.map(({ pattern }) => pattern)]
  use.results.mention({ subject: 'file', name: path, place, known })
  const isRouted = routes.some(({ parts }) => patternOf(parts).test(path))
  if (path === '/' || files.has(path) || isRouted) return use.results.found('file', place)
  const isFile = /\.\w+$/.test(path)
  use.results.missing('file', place, {
    name: path,
    need: isFile ? need : 'open',
    problem: () => (isFile ? `"${path}" is not among the static files.` : `No command answers at "${path}".`),
    known,
  })
}

export function checkAsset(use: Use, argument: Argument): void {
  const { files } = use.application
  if (!files) return
  for (const name of namesToCheck(use, 'asset', argument)) {
    // A sprite is named as `/icons.svg#menu`.
    const text = files.has(name.text) ? name.text : name.text.replace(/#[^#]*$/, '')
    expectAmong(use, 'asset', { ...name, text }, files, needOf(use, name, argument))
  }
}

function decoded(path: string): string {
  try {
    return decodeURI(path)
  } catch {
    return path
  }
}

/** Looser than the router, since it only has to rule paths out. */
function patternOf(parts: Command['routes'][number]['parts']): RegExp {
  const pieces = parts.map((part) => {
    if (typeof part === 'string') return part.replace(/[^\w/]/g, '.')
    return part.name === '*' ? '.*' : part.constraint.replace(/^\(\^/, '(').replace(/\$\)$/, ')') || '[^/]*'
  })
  return new RegExp(`^${pieces.join('')}/?$`, 'i')
}
