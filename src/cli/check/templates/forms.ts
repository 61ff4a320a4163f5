/** The arguments of the form helpers, and the scope that their bodies get. */
import type { Command } from '../../../core/commands/command.js'
import type { Shape } from '../../../core/input/shape.js'
import { checkAddress, checkTarget } from '../links.js'
import { checkFormField, namesToCheck } from '../names.js'
import { type Argument, BOOLEAN, EMPTY, keysIn, NUMBER, objectOf, present, spread } from '../values.js'
import type { Place } from '../findings.js'
import { valuesOf } from './data.js'
import type { Scope } from './scope.js'

/** A call of a form helper. */
export interface FormCall {
  readonly helper: string
  readonly place: Place
  readonly args: readonly Argument[]
  readonly hasAction: boolean
}

export const FORM_HELPERS = [
  'formFor',
  'buttonFor',
  'inputFor',
  'errorsFor',
  'rowsFor',
  'addRow',
  'removeRow',
]

/** Returns the scope of the call's body. */
export function checkFormCall(call: FormCall, scope: Scope): Scope {
  switch (call.helper) {
    case 'formFor':
      return { ...scope, form: checkReceiver(call, scope), row: undefined }
    case 'buttonFor':
      checkReceiver(call, scope)
      return scope
    case 'rowsFor':
      return inRow(checkList(call, scope), call, scope)
    case 'addRow':
      checkList(call, scope)
      checkShowsAgain(call, scope)
      return scope
    case 'removeRow':
      if (!scope.row) misuse(scope, call.place, '"removeRow" must stand inside "rowsFor".')
      checkShowsAgain(call, scope)
      return scope
    default:
      checkField(call, scope)
      return scope
  }
}

/** The command that a form or a button sends to. */
function checkReceiver(
  { args: [target, record], place, hasAction }: FormCall,
  scope: Scope,
): Command | undefined {
  const running = scope.site?.command
  const receiver = target ? checkTarget(scope, target) : running
  // Without a record, the running command's own form takes the path's variables from its input.
  const mayBeOwn = !record && (receiver === running || !running)
  if (receiver && !mayBeOwn && !hasAction) {
    checkAddress(scope, receiver, { value: record?.value ?? EMPTY, place })
  }
  return receiver
}

function checkField({ helper, args }: FormCall, scope: Scope): Shape | undefined {
  const keys = args.map((argument) => {
    const names = namesToCheck(scope, 'form-field', argument)
    return present(argument.value).length === 1 ? names[0] : undefined
  })
  const [first] = keys
  if (helper === 'errorsFor' && first) scope.usage.shownErrors.add(first.text)
  // A control that is written by hand need not be in the schema, if the command refuses it by name.
  const isByHand = helper === 'errorsFor' && first && isRejected(first.text, scope)
  const need = scope.isConditional ? 'optional' : 'required'
  return checkFormField(
    scope,
    scope.isGuess ? undefined : scope.form,
    keys,
    isByHand ? 'open' : need,
    scope.row,
  )
}

function isRejected(field: string, { site }: Scope): boolean {
  const rejections = site?.code?.calls.filter(({ name }) => name === 'reject') ?? []
  return rejections.some((call) => keysIn(call.argument(0)).some(({ text }) => text === field))
}

/** The shape of the list's items. */
function checkList(call: FormCall, scope: Scope): Shape | undefined {
  const shape = checkField(call, scope)
  if (!shape || ['any', 'union'].includes(shape.kind)) return undefined
  if (shape.kind === 'list') return shape.child('0')
  misuse(scope, call.args[0]?.place ?? call.place, `"${call.helper}" needs a list, and this field is none.`)
  return undefined
}

/** The context stays, and only the names of fields become the row's. */
function inRow(shape: Shape | undefined, { args: [list] }: FormCall, scope: Scope): Scope {
  const name = String(list?.value[0]?.literal ?? '')
  const data = objectOf({ index: NUMBER, first: BOOLEAN, last: BOOLEAN, row: valuesOf(shape, '@row') })
  const row = { shape, above: [...(scope.row?.above ?? []), ...(name ? [name] : []), '0'] }
  return { ...scope, row, data: spread(scope.data, [data]) }
}

function checkShowsAgain({ helper, place }: FormCall, scope: Scope): void {
  if (!scope.form || scope.form.form) return
  misuse(scope, place, `"${helper}" shows the form again, so ${scope.form.label} needs the option "form".`)
}

function misuse({ results, site, isGuess }: Scope, place: Place, message: string): void {
  if (site && !isGuess) results.report('error', 'form-field', place, message)
}
