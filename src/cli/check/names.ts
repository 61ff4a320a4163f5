/** The checks of names that templates and commands share: a name in either is checked the same way. */
import type { Command } from '../../core/commands/command.js'
import { OWN_FIELDS } from '../../core/forms/hidden-fields.js'
import { joinName, splitName } from '../../core/input/field-names.js'
import type { Shape } from '../../core/input/shape.js'
import type { Application } from './application.js'
import type { Subject } from './findings.js'
import { type Argument, isComputed, type Name, namesIn } from './values.js'
import { keyOf, type Need, type Results } from './results.js'

/** The circumstances in which a name is used. */
export interface Use {
  readonly application: Application
  readonly results: Results
  /** Whether this caller may never get here, for all that the checker knows. */
  readonly isConditional: boolean
  readonly caller?: string
  /** Whether the config is known to have no `origin`. One that comes from the environment may be unset here. */
  readonly lacksOrigin: boolean
  /** True in the pass that looks at each template by itself, where no variable has a known value. */
  readonly hasNoCaller?: boolean
}

/** The texts that an argument may hold. One that is computed is counted as unchecked. */
export function namesToCheck({ results, hasNoCaller }: Use, subject: Subject, argument: Argument): Name[] {
  const names = namesIn(argument)
  const isCheckedElsewhere =
    names.length > 0 && names.every(({ place }) => keyOf(place) !== keyOf(argument.place))
  if (isComputed(argument) && !hasNoCaller) {
    results.mention({ subject, name: undefined, place: argument.place, known: () => [] })
  }
  if (isComputed(argument)) results.seen(subject, argument.place)
  else if (isCheckedElsewhere) results.found(subject, argument.place)
  return names
}

/** Whether the text stands right where it is used, and has not come through a variable or a partial's argument. */
export function isDirect({ place, isWritten }: Name, argument: Argument): boolean {
  return isWritten && place.file === argument.place.file && place.line === argument.place.line
}

export function needOf(use: Use, name: Name, argument: Argument): Need {
  if (isDirect(name, argument)) return 'required'
  if (!name.isWritten) return 'optional'
  return use.isConditional ? 'open' : 'required'
}

/** Notes whether a name is among the known ones, and says so. */
export function expectAmong(
  { results }: Use,
  subject: Subject,
  { text, place }: Name,
  known: { has(name: string): boolean; keys(): Iterable<string> },
  need: Need,
): boolean {
  results.mention({ subject, name: text, place, known: () => known.keys() })
  const isKnown = known.has(text)
  const problem = () => `the ${subject} "${text}" does not exist.`
  if (isKnown) results.found(subject, place)
  else results.missing(subject, place, { name: text, need, problem, known: () => known.keys() })
  return isKnown
}

/** The names of views or layouts that an argument may hold, and that exist. */
export function checkTemplateName(use: Use, subject: 'view' | 'layout', argument: Argument): string[] {
  const templates = use.application.viewSets[0]?.templates
  if (!templates) return []
  const folder = subject === 'layout' ? 'layouts/' : ''
  const known = {
    has: (name: string) => templates.has(folder + name),
    keys: () => namesBelow(folder, templates.keys()),
  }
  return namesToCheck(use, subject, argument)
    .filter((name) => expectAmong(use, subject, name, known, needOf(use, name, argument)))
    .map(({ text }) => text)
}

export function namesBelow(folder: string, paths: Iterable<string>): string[] {
  return [...paths].filter((path) => path.startsWith(folder)).map((path) => path.slice(folder.length))
}

export function checkCommandName(use: Use, name: Name, need: Need): Command | undefined {
  const { commandNames, commands } = use.application
  const has = (text: string) =>
    commands?.find(text) !== undefined || commandNames.some((known) => sameLetters(known, text))
  expectAmong(use, 'command', name, { has, keys: () => commandNames }, need)
  return commands?.find(name.text)
}

const sameLetters = (a: string, b: string) => a.toLowerCase() === b.toLowerCase()

/** What the controller reads from a request by itself. */
export function controllerFields({ settings }: Application): string[] {
  return [...OWN_FIELDS, settings.commandParameter || 'command']
}

/** The row of a list that names are relative to. */
export interface Row {
  readonly shape: Shape | undefined
  readonly above: readonly string[]
}

/** `keys` are the parts of a name such as `items[0].title`. An undefined one is computed. It returns the field's shape. */
export function checkFormField(
  use: Use,
  command: Command | undefined,
  keys: readonly (Name | undefined)[],
  need: Need,
  row?: Row,
): Shape | undefined {
  const { results, caller } = use
  let shape = row ? row.shape : command?.input
  const above = [...(row?.above ?? [])]
  for (const name of keys) {
    if (!name) {
      // Below a list or a record, any key leads to the same shape.
      shape = shape?.fields.size === 0 ? shape.child('0') : undefined
      above.push('0')
      continue
    }
    if (!command || !shape) return void results.seen('form-field', name.place)
    if (above.length === 0 && ['', ...controllerFields(use.application)].includes(name.text)) {
      return void results.found('form-field', name.place)
    }
    // In a row, the empty name is the row itself.
    for (const key of row && name.text === '' ? [] : splitName(name.text.replace(/\[\]$/, ''))) {
      const parent: Shape = shape
      const known = () => parent.fields.keys()
      results.mention({ subject: 'form-field', name: key, place: name.place, known, command, shape: parent })
      shape = parent.child(key)
      if (!shape) {
        const within = above.length > 0 ? `${joinName(above)} in ` : ''
        const problem = () => `"${key}" is not a field of ${within}the input of ${command.label}.`
        return void results.missing('form-field', name.place, { name: key, need, caller, problem, known })
      }
      above.push(key)
    }
    results.found('form-field', name.place)
  }
  return shape
}
