/** Checks the names in commands' calls and options, apart from those that lead to a view. */
import type { Command } from '../../core/commands/command.js'
import type { Call, Code, CommandCode } from './code.js'
import { checkForwardedInput, checkKeys, checkLink, checkOrigin, checkTarget } from './links.js'
import { checkKeyOrText, checkMessage } from './messages.js'
import { checkFormField, type Use } from './names.js'
import type { Usage } from './templates/usage.js'
import { type Argument, fieldOf, keysIn, mayHave, namesIn, optionOf, resultOf } from './values.js'

export function checkCall(use: Use, call: Call, command: Command | undefined, usage: Usage): void {
  const [first, second] = [() => call.argument(0), () => call.argument(1)]
  const inRequest = { ...use, within: command }
  switch (call.name) {
    case 'redirect':
    case 'urlFor':
      return checkLink(inRequest, first(), second())
    case 'absoluteUrl':
      checkOrigin(use, call.place)
      return checkLink({ ...use, within: 'no scope' }, first(), second())
    case 'forwardTo': {
      const target = checkTarget(use, first())
      return target && checkForwardedInput(inRequest, target, second())
    }
    case 't':
      return checkMessage(use, first(), second())
    case 'HttpError':
      return checkKeyOrText(use, second())
    case 'reject':
      checkErrors(use, first(), command, usage)
      return command && checkFormValues(use, optionOf(second(), 'values'), command)
    case 'flash':
      return checkFlashKey(use, first(), usage)
  }
}

export function checkOptions(use: Use, command: Command, own: CommandCode, code: Code, usage: Usage): void {
  const validate = own.option('validate')
  checkErrors(use, { ...validate, value: resultOf(validate.value) }, command, usage)
  const defaults = own.resultOf('defaults')
  if (defaults) checkFormValues(use, { value: defaults, place: own.place }, command)
  checkPathVariables(use, command, own, code.readParams)
  checkBraces(use, command, own)
  if (command.host) checkOrigin(use, own.option('scope').place)
  checkMerge(use, command, own)
}

/** A form that only confirms, or that adds something to its record, has nothing to merge. */
function checkMerge({ results }: Use, { form, options, input, variables }: Command, own: CommandCode): void {
  if (!form || form.method === 'GET' || form.merge !== undefined || !options.load) return
  const starts = [...own.property('record'), ...(own.resultOf('defaults') ?? [])]
  if (
    ![...(input?.fields.keys() ?? [])].some(
      (name) => !variables.includes(name) && name !== 'id' && mayHave(starts, name),
    )
  ) {
    return
  }
  const message = `When two people edit this record, the later Save undoes the other's changes. Write form: { view: '${form.view}', merge: true }, or merge: false if that is meant. If "load" finds the parent of a new record, make it a "scope", which never fills a form.`
  results.report('warning', 'form-field', own.option('form').place, message)
}

/** Spring and OpenAPI write a variable as `{id}`, which here is plain text. */
function checkBraces({ results }: Use, { routes }: Command, own: CommandCode): void {
  const texts = routes.flatMap(({ parts }) => parts.filter((part) => typeof part === 'string'))
  const name = /\{(\w+)\}/.exec(texts.join(' '))?.[1]
  if (!name) return
  const message = `"{${name}}" in a path is plain text. For a variable, write ":${name}".`
  results.report('warning', 'parameter', own.option('path').place, message)
}

/** A base class's `reject()` may name a field that only some of its commands have. */
function checkErrors(use: Use, errors: Argument, command: Command | undefined, usage: Usage): void {
  for (const key of keysIn(errors)) {
    const isElsewhere = command?.headers?.child(key.text) ?? command?.cookies?.child(key.text)
    if (!key.isWritten || isElsewhere) continue
    checkFormField(use, command, [key], usage.shownErrors.has(key.text) ? 'open' : 'optional')
  }
  for (const { text } of keysIn(errors)) {
    checkKeyOrText(use, { ...errors, value: fieldOf(errors.value, text) })
  }
}

/** A whole record will do for a form's values, so only a near miss counts. */
function checkFormValues(use: Use, values: Argument, { input, label }: Command): void {
  const known = [...(input?.fields.keys() ?? [])]
  checkKeys(use, 'form-field', values, { owner: `the input of ${label}`, lacking: [], known })
}

function checkFlashKey({ results }: Use, key: Argument, { shownFlashes }: Usage): void {
  for (const { text, place } of namesIn(key)) {
    const problem = () => `No template shows @flash.${text}.`
    if (shownFlashes.has(text)) results.found('field', place)
    else results.missing('field', place, { name: text, need: 'open', problem, known: () => shownFlashes })
  }
}

/** A variable that `input` lacks is dropped in silence, unless something reads it from `request.params`. */
function checkPathVariables(use: Use, command: Command, own: CommandCode, read: ReadonlySet<string>): void {
  const path = own.option('path')
  const need = command.input ? 'optional' : 'advised'
  const { input, variables, scopeVariables, label } = command
  const patterns = namesIn({ ...path, value: path.value.flatMap((type) => [type, ...type.items()]) })
  for (const name of variables.filter((variable) => variable !== '*' && !scopeVariables.includes(variable))) {
    const pattern = patterns.find(({ text }) => text.includes(`:${name}`))
    const { column = 1, ...line } = pattern?.place ?? path.place
    const start = column + (pattern ? pattern.text.indexOf(`:${name}`) + 1 : 0)
    const place = { ...line, column: start, endColumn: start + name.length }
    if (input?.child(name) || read.has(name)) {
      use.results.found('parameter', place)
      continue
    }
    use.results.missing('parameter', place, {
      name,
      need: own.reads.has('params') ? 'open' : need,
      problem: () => `The path variable "${name}" is not a field of the input of ${label}.`,
      known: () => [...(input?.fields.keys() ?? []), ...read].filter((field) => !variables.includes(field)),
    })
  }
}
