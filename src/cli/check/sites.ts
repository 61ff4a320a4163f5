/** Finds each way in which a view comes to be rendered, and with which model. */
import { basename } from 'node:path'
import type { Command } from '../../core/commands/command.js'
import { kindOf } from '../../core/views/view-kinds.js'
import type { Call, Code, CommandCode } from './code.js'
import type { Place } from './findings.js'
import { ERROR_MODEL } from './library-models.js'
import { checkKeyOrText } from './messages.js'
import { checkTemplateName, expectAmong, namesBelow, namesToCheck, needOf, type Use } from './names.js'
import {
  type Argument,
  EMPTY,
  fieldOf,
  isComputed,
  itemsOf,
  literal,
  namesIn,
  NOTHING,
  objectOf,
  opened,
  optionOf,
  orEmpty,
  present,
  resultOf,
  spread,
  UNKNOWN,
  type Value,
} from './values.js'

export interface Site {
  /** The template's name in the views folder. Undefined where it is computed, and so may be any view. */
  readonly view: string | undefined
  readonly layouts: readonly string[]
  /** Set where only these blocks of the view are sent, so that the model need not serve the rest. */
  readonly fragments?: readonly string[]
  readonly model: Value
  readonly caller?: string
  readonly command?: Command
  readonly code?: CommandCode
  /** Whether it is fine for this model to lack what another has, as when it may be meant for JSON. */
  readonly isConditional?: boolean
  /** Whether a service renders it, so that there is no user, input or form. */
  readonly hasNoRequest?: boolean
  /** Whether its command's options are not known, so that it may have more than it seems to. */
  readonly isUnsure?: boolean
}

type Origin = Omit<Site, 'view' | 'layouts'>
interface Choice {
  view: Argument
  layout: Argument
  fragment: Argument
}

const short = ({ file, line }: Place) => `${basename(file)}:${line}`

/** Also checks the names of views, layouts and fragments on the way. */
export function findSites(use: Use, code: Code): Site[] {
  const { commands, unsureCommands } = use.application
  const byFile = new Map(commands?.all.map((command) => [command.file, command]))
  const sites = [...code.commands].flatMap(([file, own]) => {
    const command = byFile.get(file)
    const found = [...forwardSites(use, own.calls, command, own), ...formSites(use, command, own)]
    const isUnsure = unsureCommands.has(file)
    return found.map((site) => ({ ...site, model: intercepted(use, site, code), isUnsure }))
  })
  const unread = (commands?.all ?? []).filter(({ file }) => !code.commands.has(file))
  return [
    ...sites,
    ...unread.flatMap((command) => formSites(use, command, undefined)),
    ...([...unsureCommands].some((file) => hidesItsViews(code.commands.get(file))) ? [anySite(use)] : []),
    ...forwardSites(use, code.otherCalls),
    ...renderSites(use, [...[...code.commands.values()].flatMap(({ calls }) => calls), ...code.otherCalls]),
    ...errorSites(use, code.config),
  ]
}

/** Whether a command that is known only from its source may show a view that the source does not tell. */
function hidesItsViews(code: CommandCode | undefined): boolean {
  if (!code || producesOwnType(code)) return true
  return isComputed(writtenFormOf(code).view)
}

function anySite({ application }: Use): Site {
  const layouts = namesBelow('layouts/', application.viewSets[0]?.templates.keys() ?? [])
  return { view: undefined, layouts, model: UNKNOWN, isUnsure: true }
}

const producesOwnType = (code: CommandCode) =>
  present(optionOf(code.option('when'), 'produces').value).length > 0

/** The option `form` as the source has it. */
function writtenFormOf(code: CommandCode): { view: Argument; layout: Argument } {
  const option = code.option('form')
  const isObject = option.value.some(({ kind }) => kind === 'object')
  return { view: isObject ? optionOf(option, 'view') : option, layout: optionOf(option, 'layout') }
}

function forwardSites(use: Use, calls: readonly Call[], command?: Command, code?: CommandCode): Site[] {
  const offersPage = command ? command.offers.types.includes('text/html') : !(code && producesOwnType(code))
  const choosesFormat = (!command || command.offers.all.length > 1) && code?.reads.has('format')
  return calls
    .filter((call) => call.name === 'forward' && (offersPage || bringsItsOwnType(call)))
    .flatMap((call) => {
      const options = call.argument(2)
      const own = optionOf(options, 'fragment')
      const fragment = present(own.value).length === 0 && code ? commandsFragment(code) : own
      const onBehalf = command && command.file !== call.place.file ? ` for ${command.label}` : ''
      const caller = `forwarded by ${short(call.place)}${onBehalf}`
      const isConditional = choosesFormat || call.dependsOnCaller
      return sitesOf(
        use,
        { view: call.argument(0), layout: optionOf(options, 'layout'), fragment },
        { model: orEmpty(call.argument(1).value), caller, command, code, isConditional },
      )
    })
}

/** A text or XML view is sent whatever the command offers. */
function bringsItsOwnType(call: Call): boolean {
  const setsHeaders = present(optionOf(call.argument(2), 'headers').value).length > 0
  return !setsHeaders && namesIn(call.argument(0)).some(({ text }) => kindOf(text) !== 'html')
}

function renderSites(use: Use, calls: readonly Call[]): Site[] {
  return calls
    .filter(({ name }) => name === 'render')
    .flatMap((call) => {
      const [view, model] = [call.argument(0), orEmpty(call.argument(1).value)]
      const choice = {
        view,
        layout: optionOf(call.argument(2), 'layout'),
        fragment: { ...view, value: NOTHING },
      }
      const caller = `rendered by ${short(namesIn(view)[0]?.place ?? call.place)}`
      return sitesOf(use, choice, { model, caller, hasNoRequest: true })
    })
}

/** The option answers only some requests. The others get the whole page. */
function commandsFragment(code: CommandCode): Argument {
  const { value, place } = code.option('fragment')
  return { value: [...value.filter((type) => typeof type.literal === 'string'), ...NOTHING], place }
}

/** What is written wins over what was loaded, which may be from before an edit. */
function formOf(command: Command | undefined, code: CommandCode | undefined): Command['form'] {
  const written = code && writtenFormOf(code)
  const [name] = written && present(written.view.value).length === 1 ? namesIn(written.view) : []
  if (!written || !name || name.text === command?.form?.view) return command?.form
  const layout =
    present(written.layout.value).length > 0 ? (namesIn(written.layout)[0]?.text ?? false) : undefined
  return { view: name.text, layout }
}

function formSites(use: Use, command: Command | undefined, code: CommandCode | undefined): Site[] {
  const form = formOf(command, code)
  if (!form) return []
  const { view } = form
  const option = code?.option('form') ?? {
    value: UNKNOWN,
    place: { file: command?.file ?? '', line: command?.line },
  }
  const placeOf = (key: string) =>
    namesIn(optionOf(option, key))[0]?.place ?? namesIn(option)[0]?.place ?? option.place
  const choice = {
    view: { value: literal(view), place: placeOf('view') },
    layout: { value: literal(form.layout), place: placeOf('layout') },
    fragment: code ? commandsFragment(code) : { ...option, value: NOTHING },
  }
  const model = code ? orEmpty(code.resultOf('formModel') ?? EMPTY) : UNKNOWN
  const origin = { model, command, code, caller: `the form of ${short(option.place)}` }
  const refusals = (code?.calls ?? []).flatMap((call) => {
    const added = call.name === 'reject' ? present(optionOf(call.argument(1), 'model').value) : []
    const caller = `rejected by ${short(call.place)}`
    return added.length > 0 ? { ...origin, model: spread(model, added), caller } : []
  })
  // A view that also shows the command's result, or its refusal, has those parts blank at first.
  const showsResult = code?.calls.some(
    (call) => call.name === 'forward' && namesIn(call.argument(0)).some(({ text }) => text === view),
  )
  const bare = { ...origin, isConditional: showsResult || refusals.length > 0 }
  return [bare, ...refusals].flatMap((one) => sitesOf(use, choice, one))
}

function errorSites(use: Use, config: Argument): Site[] {
  const { settings, viewSets } = use.application
  const model = ERROR_MODEL
  const layouts = ['main']
  const written = itemsOf(fieldOf(config.value, 'errors')).map((type) => ({ ...config, value: [type] }))
  for (const mapping of written) checkKeyOrText(use, optionOf(mapping, 'message'))
  const mapped = settings.errors.flatMap(({ view }, index): Site[] => {
    if (!view) return []
    const mappings = written.filter((mapping) => namesIn(optionOf(mapping, 'view'))[0]?.text === view)
    const place = mappings[0] && namesIn(optionOf(mappings[0], 'view'))[0]?.place
    const name = { value: literal(view), place: place ?? { file: `the config's errors[${index}]` } }
    const error = mappings.flatMap(({ value }) => resultOf(fieldOf(value, 'type')))
    const withError = spread(model, [objectOf({ error: error.length > 0 ? error : UNKNOWN })])
    const caller = `the config's errors[${index}]`
    return checkTemplateName(use, 'view', name).map(() => ({ view, layouts, model: withError, caller }))
  })
  const hasErrorPage = viewSets[0]?.templates.has('error')
  return hasErrorPage ? [{ view: 'error', layouts, model, caller: 'the error page' }, ...mapped] : mapped
}

function sitesOf(use: Use, { view, layout, fragment }: Choice, origin: Origin): Site[] {
  const views = checkTemplateName(use, 'view', view)
  const hasDefault = !origin.hasNoRequest && layout.value.some(({ kind }) => kind === 'nothing')
  const named = checkTemplateName(use, 'layout', layout)
  const layouts = hasDefault ? [...named, 'main'] : named
  const layoutsOf = (name: string) => (kindOf(name) === 'html' ? layouts : named)
  const partials = views.flatMap((name) => checkFragment(use, name, fragment))
  const mayBeWhole = fragment.value.some((type) => type.literal === undefined)
  // With a choice of views, each may have its own part of the model.
  const isConditional = origin.isConditional || views.length > 1
  return [
    ...partials.map((name) => ({ ...origin, view: `partials/${name}`, layouts: [] })),
    ...(mayBeWhole || partials.length === 0 ? views : []).map((name) => ({
      ...origin,
      view: name,
      layouts: mayBeWhole ? layoutsOf(name) : [],
      fragments: mayBeWhole ? undefined : namesIn(fragment).map(({ text }) => text),
      isConditional,
    })),
    ...(isComputed(view) ? [{ ...origin, view: undefined, layouts }] : []),
  ]
}

/** A fragment is a block of the view, or else a partial. This returns those that are partials. */
function checkFragment(use: Use, view: string, fragment: Argument): string[] {
  const names = namesToCheck(use, 'fragment', fragment)
  if (names.length === 0) return []
  const { viewSets } = use.application
  const blocks = viewSets
    .flatMap(({ engine, templates }) => engine.reachedFrom([templates.get(view)?.facts ?? []].flat()))
    .flatMap(({ calls }) => calls)
    .flatMap(({ name, subject }) => (name === 'fragment' && subject !== undefined ? subject : []))
  const partials = namesBelow('partials/', viewSets[0]?.templates.keys() ?? [])
  const known = new Set([...blocks, ...partials])
  return names
    .filter((name) => expectAmong(use, 'fragment', name, known, needOf(use, name, fragment)))
    .map(({ text }) => text)
    .filter((name) => !blocks.includes(name))
}

/** An interceptor may add to the model or replace it, and so may the command, once it has the outcome. */
function intercepted(use: Use, { model, command, code }: Site, { addedToModels }: Code): Value {
  const { interceptors } = command ?? use.application.settings
  const handlers = interceptors.flatMap((one) => one.postHandle?.toString() ?? [])
  const mayTouch = addedToModels && (handlers.length > 0 || code?.reads.has('model'))
  // An interceptor from a package is not among the sources that the compiler has read.
  if (!mayTouch && !handlers.some((source) => source.includes('model'))) return model
  const added = objectOf(Object.fromEntries([...(addedToModels ?? [])].map((name) => [name, UNKNOWN])))
  return opened(
    model.flatMap((type) => spread([type], [added]).map((whole) => ({ ...whole, name: () => type.name() }))),
  )
}
