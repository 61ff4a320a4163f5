/** The data variables of a page, as `views/rendering.ts` sets them. */
import type { Command } from '../../../core/commands/command.js'
import type { Shape } from '../../../core/input/shape.js'
import type { Application } from '../application.js'
import type { Code, CommandCode } from '../code.js'
import type { Site } from '../sites.js'
import {
  awaited,
  fieldNamesOf,
  fieldOf,
  isUnknown,
  listOf,
  literal,
  namesIn,
  NOTHING,
  objectOf,
  opened,
  optional,
  present,
  resultOf,
  TEXT,
  UNKNOWN,
  type Value,
  withEntries,
} from '../values.js'

const OF_A_REQUEST = ['user', 'flash', 'state', 'command', 'notice', 'scope']

/** Those that are the same on every page. */
export function sharedData({ commandNames = [] }: Application, code: Code): Record<string, Value> {
  return {
    user: optional(userOf(code)),
    flash: optional(flashOf(code)),
    state: stateOf(code),
    command: optional(commandNames.flatMap((name) => literal(name))),
    locale: TEXT,
    direction: [...literal('ltr'), ...literal('rtl')],
    nonce: TEXT,
    url: TEXT,
    body: optional(TEXT),
    notice: optional(TEXT),
    'partial-block': UNKNOWN,
  }
}

export function dataOf({ model, command, code, hasNoRequest }: Site, shared: Record<string, Value>): Value {
  if (hasNoRequest) {
    const fields = Object.entries(shared).filter(([name]) => !OF_A_REQUEST.includes(name))
    return [objectOf({ ...Object.fromEntries(fields), root: model })]
  }
  const own = {
    root: model,
    input:
      command && !command.input
        ? [objectOf({}, `the input of ${command.label}`)]
        : (code?.property('input') ?? UNKNOWN),
    form: optional(formOf(command)),
    ...scopeOf(command, code),
    ...(mayHaveRecord(command) && { record: code?.property('record') ?? UNKNOWN }),
  }
  return [objectOf({ ...shared, ...own })]
}

/** Without a command, as on the error page, there may be any scope or none. */
function scopeOf(command: Command | undefined, code: CommandCode | undefined): { scope?: Value } {
  if (!command) return { scope: optional(opened([objectOf({}, '@scope')])) }
  if (command.scopes.length === 0) return {}
  const found = code?.property('scope') ?? UNKNOWN
  const records = command.scopes.map(({ name }) => [name, fieldOf(found, name)] as const)
  return { scope: [objectOf(Object.fromEntries(records), '@scope')] }
}

function mayHaveRecord(command: Command | undefined): boolean {
  return !command || command.options.load !== undefined
}

/** What `auth` returns may have more than the application has declared in `User`. */
function userOf({ user, config }: Code): Value {
  const auth = fieldOf(config.value, 'auth')
  const found = ['loadUser', 'bearer'].flatMap((name) => present(awaited(resultOf(fieldOf(auth, name)))))
  const users = [...user, ...found.filter(({ kind }) => kind === 'object')]
  const isDescribed = fieldNamesOf(users).some((name) => name !== 'id' && name !== 'roles')
  return isDescribed && !isUnknown(found) ? users : opened(users)
}

function flashOf({ commands, otherCalls }: Code): Value {
  const calls = [...[...commands.values()].flatMap((command) => command.calls), ...otherCalls]
  const fields: Record<string, Value> = {}
  for (const call of calls.filter(({ name }) => name === 'flash')) {
    for (const { text } of namesIn(call.argument(0))) {
      fields[text] = [...new Set([...(fields[text] ?? NOTHING), ...call.argument(1).value])]
    }
  }
  return opened([objectOf(fields, '@flash')])
}

/** A declared field has its declared type, and any other what is assigned to it. */
function stateOf({ state, assignedState }: Code): Value {
  const fields: Record<string, Value> = {}
  for (const [name, value] of assignedState) fields[name] = [...(fields[name] ?? NOTHING), ...value]
  for (const name of fieldNamesOf(state)) fields[name] = fieldOf(state, name)
  return opened([objectOf(fields, '@state')])
}

/** The values hold what was typed and what `defaults()` gave, and an error may be for any name. */
function formOf(command: Command | undefined): Value {
  const values = valuesOf(command?.input, '@form.values')
  const names = [...(command?.input?.fields.keys() ?? [])]
  const errors = opened([
    objectOf(Object.fromEntries(names.map((name) => [name, optional(TEXT)])), '@form.errors'),
  ])
  return [objectOf({ values, errors, token: optional(TEXT) }, '@form')]
}

export function valuesOf(shape: Shape | undefined, path: string): Value {
  if (shape?.kind === 'list') return optional([listOf(() => valuesOf(shape.child('0'), `${path}[]`))])
  if (!shape?.fields.size) return UNKNOWN
  const entries = [...shape.fields].map(([name, field]) => {
    return [name, { value: () => valuesOf(field, `${path}.${name}`) }] as const
  })
  return optional([{ ...withEntries(undefined, new Map(entries)), name: () => path, isOpen: true }])
}
