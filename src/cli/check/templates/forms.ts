/** The arguments of the form helpers, and the environment that their bodies get. */
import type { Command } from '../../../core/commands/command.js'
import { pathOf } from '../../../core/input/field-paths.js'
import type { Shape } from '../../../core/input/shape.js'
import { checkAddress, checkTarget } from '../links.js'
import { checkFormField, namesToCheck } from '../names.js'
import { type Argument, BOOLEAN, EMPTY, keysIn, NUMBER, objectOf, present, spread } from '../values.js'
import type { Place } from '../findings.js'
import { valuesOf } from './data.js'
import type { Environment } from './environment.js'

/** A call of a form helper. */
export interface FormCall {
  readonly helper: string
  readonly place: Place
  readonly args: readonly Argument[]
  readonly named: ReadonlyMap<string, { readonly place?: Place | undefined }>
}

export const FORM_HELPERS = [
  'formFor',
  'buttonFor',
  'inputFor',
  'errorsFor',
  'rowsFor',
  'addRow',
  'removeRow',
  'refreshForm',
]

/** Returns the environment of the call's body. */
export function checkFormCall(call: FormCall, env: Environment): Environment {
  switch (call.helper) {
    case 'formFor':
      return { ...env, form: checkReceiver(call, env), row: undefined }
    case 'buttonFor':
      checkChoices(checkReceiver(call, env), call, env)
      return env
    case 'rowsFor':
      return inRow(checkList(call, env), call, env)
    case 'addRow':
      checkList(call, env)
      checkShowsAgain(call, env)
      return env
    case 'removeRow':
      if (!env.row) misuse(env, call.place, '"removeRow" must stand inside "rowsFor".')
      checkShowsAgain(call, env)
      return env
    case 'refreshForm':
      checkShowsAgain(call, env)
      return env
    default:
      checkOptions(call, checkField(call, env), env)
      return env
  }
}

/** The command that a form or a button sends to. */
function checkReceiver(
  { args: [target, record], place, named }: FormCall,
  env: Environment,
): Command | undefined {
  const running = env.site?.command
  const receiver = target ? checkTarget(env, target) : running
  // Without a record, the running command's own form takes the path's variables from its input.
  const mayBeOwn = !record && (receiver === running || !running)
  if (receiver && !mayBeOwn && !named.has('action')) {
    checkAddress(env, receiver, { value: record?.value ?? EMPTY, place })
  }
  return receiver
}

/** Anyone can send to a button's command without the form, so the form's choices cannot guard it. */
function checkChoices(
  receiver: Command | undefined,
  { place }: FormCall,
  { form, results }: Environment,
): void {
  if (!receiver || !form) return
  for (const path of Object.keys(form.options.choices ?? {})) {
    if (receiver.options.choices?.[path] || !receiver.input?.fields.has(path.split('.')[0] ?? '')) continue
    const message = `${form.label} has "choices" for "${path}", and ${receiver.label} takes any value for it. Declare them there too, or in a base of both.`
    results.report('warning', 'form-field', place, message)
  }
}

function checkField({ helper, args }: FormCall, env: Environment): Shape | undefined {
  const keys = args.map((argument) => {
    const names = namesToCheck(env, 'form-field', argument)
    return present(argument.value).length === 1 ? names[0] : undefined
  })
  const [first] = keys
  if (helper === 'errorsFor' && first) env.usage.shownErrors.add(first.text)
  // A control that is written by hand need not be in the schema, if the command refuses it by name.
  const isByHand = helper === 'errorsFor' && first && isRejected(first.text, env)
  const need = env.isConditional ? 'optional' : 'required'
  return checkFormField(env, env.isGuess ? undefined : env.form, keys, isByHand ? 'open' : need, env.row)
}

/** `options=` looks like a constraint, and is none. */
function checkOptions({ args, named }: FormCall, shape: Shape | undefined, env: Environment): void {
  const { form, row, site } = env
  const place = named.get('options')?.place
  const item = shape?.kind === 'list' ? shape.child('0') : shape
  if (!place || !form || !site || !item || item.kind === 'choice' || item.isYesOrNo) return
  const names = args.flatMap(({ value }) => (typeof value[0]?.literal === 'string' ? value[0].literal : []))
  const path = pathOf([...(row?.above ?? []), ...names].filter(Boolean).join('.'))
  if (form.options.choices?.[path] || isRejected(path, env)) return
  const message = `"options" only draws these values, and ${form.label} takes any other. Declare them in its "choices", under "${path}".`
  env.results.report('warning', 'form-field', place, message)
}

function isRejected(field: string, { site }: Environment): boolean {
  const rejections = site?.code?.calls.filter(({ name }) => name === 'reject') ?? []
  return rejections.some((call) => keysIn(call.argument(0)).some(({ text }) => text === field))
}

/** The shape of the list's items. */
function checkList(call: FormCall, env: Environment): Shape | undefined {
  const shape = checkField(call, env)
  if (!shape || ['any', 'union'].includes(shape.kind)) return undefined
  if (shape.kind === 'list') return shape.child('0')
  misuse(env, call.args[0]?.place ?? call.place, `"${call.helper}" needs a list, and this field is none.`)
  return undefined
}

/** The context stays, and only the names of fields become the row's. */
function inRow(shape: Shape | undefined, { args: [list] }: FormCall, env: Environment): Environment {
  const name = String(list?.value[0]?.literal ?? '')
  const data = objectOf({ index: NUMBER, first: BOOLEAN, last: BOOLEAN, row: valuesOf(shape, '@row') })
  const row = { shape, above: [...(env.row?.above ?? []), ...(name ? [name] : []), '0'] }
  return { ...env, row, data: spread(env.data, [data]) }
}

function checkShowsAgain({ helper, place }: FormCall, env: Environment): void {
  if (!env.form || env.form.form) return
  misuse(env, place, `"${helper}" shows the form again, so ${env.form.label} needs the option "form".`)
}

function misuse({ results, site, isGuess }: Environment, place: Place, message: string): void {
  if (site && !isGuess) results.report('error', 'form-field', place, message)
}
