import type { FrontResponse } from '../api/host.js'
import type { FormOutcome } from '../api/outcomes.js'
import type { Command } from '../commands/command.js'
import type { Exchange } from '../exchange/exchange.js'
import { pageOfForm, Replay } from '../exchange/replay.js'
import type { Form, Resent } from '../forms/context.js'
import { initialValuesOf } from '../forms/edit/index.js'
import { keepFiles, SentForm } from '../forms/sent/index.js'
import { askedFragment, dropsErrors } from '../http/htmx.js'
import { chooseOffer, HTML_ONLY, notAcceptable, wantsProblemDetails } from '../http/negotiation.js'
import { joinMessages } from '../input/field-errors.js'
import { canonicalName } from '../input/field-names.js'
import { renderPage, TooManyRows } from './page.js'
import { renderProblem } from './problem.js'

type Errors = Record<string, string>

/** Shows the command's form: fresh, or again with its errors and what was typed. */
export async function renderForm(exchange: Exchange, outcome: FormOutcome): Promise<FrontResponse> {
  const { running, submission } = exchange
  const { form, options } = running
  const status = outcome.status ?? (outcome.errors ? 422 : 200)
  const sent = outcome.errors && submission instanceof SentForm ? submission : undefined
  const errors = errorsOf(exchange, outcome, sent)
  const list = Object.entries(errors).map(([field, message]) => ({ field, message }))
  exchange.host.onFieldErrors?.(list)
  const wantsPage = !outcome.errors || !wantsProblemDetails(exchange)
  const formCommand = wantsPage && sent && formOfButton(exchange, sent, errors)
  const elsewhere = formCommand && (await renderOnItsPage(exchange, formCommand, sent, errors, outcome))
  if (elsewhere) {
    return Object.assign(elsewhere, { status: statusFor(exchange, status, [running, formCommand]) })
  }
  if (form === undefined || !wantsPage) {
    return renderProblem(exchange, { status, message: 'front.invalid', errors: list })
  }
  if (!outcome.errors && !chooseOffer(exchange, HTML_ONLY)) throw notAcceptable(HTML_ONLY.types)

  const shown = await formToShow(exchange, outcome, errors, sent)
  const model = await exchange.inTime(exchange.instance.formModel?.())
  const fragment = askedFragment(exchange, options.fragment)
  const view = exchange.forward(form.view, outcome.model ? { ...model, ...outcome.model } : model, {
    layout: form.layout,
    fragment,
  })
  try {
    return await renderPage(exchange, view, statusFor(exchange, status, [running]), shown)
  } catch (error) {
    const noRoom = error instanceof TooManyRows && sent?.takeBackAddedRow()
    if (!noRoom) throw error
    return renderForm(exchange, { ...outcome, errors: noRoom, status: 422 })
  }
}

function errorsOf({ language }: Exchange, outcome: FormOutcome, sent: SentForm | undefined): Errors {
  const given = Object.entries(outcome.errors ?? {}).map(([field, message]) => [
    canonicalName(field),
    language.translate(message),
  ])
  const errors = sent?.inForm(Object.fromEntries(given) as Errors) ?? (Object.fromEntries(given) as Errors)
  for (const [field, { message }] of sent?.edit?.plan.conflicts ?? []) {
    errors[field] = joinMessages(errors[field], language.translate(message))
  }
  return errors
}

function statusFor({ request }: Exchange, status: number, commands: Command[]): number {
  const wouldBeDropped =
    status >= 400 && dropsErrors(request) && commands.some(({ options }) => options.fragment !== undefined)
  return wouldBeDropped ? 200 : status
}

async function formToShow(
  exchange: Exchange,
  outcome: FormOutcome,
  errors: Errors,
  sent: SentForm | undefined,
): Promise<Form> {
  const { submission, record, running } = exchange
  const typed = submission?.typed()
  if (!outcome.errors) {
    const initial = await initialValuesOf(exchange)
    return { state: { values: Object.assign({}, typed, initial.values, outcome.values), errors }, initial }
  }
  const state = { values: { ...typed, ...theirValues(running, sent), ...outcome.values }, errors }
  if (!sent) return { state }
  // A form of an earlier release has no manifest, and gets one now.
  const editsRecord = !exchange.request.isSafe && (record !== undefined || running.form?.merge)
  const initial = sent.initial ?? (editsRecord ? await initialValuesOf(exchange) : undefined)
  const token = sent.rowButton || sent.isDamaged ? sent.token : exchange.usedFormToken?.unused
  return { state, initial, resent: await resentOf(exchange, sent, sent, token) }
}

/** Choices follow the merged input. So their form shows that too, or a country would stand beside another's regions. */
function theirValues({ options }: Command, sent: SentForm | undefined): object | undefined {
  return options.choices && sent?.edit?.adoptTheirs()
}

async function resentOf(
  exchange: Exchange,
  form: SentForm,
  received: SentForm,
  token: string | undefined,
): Promise<Resent> {
  const resent = { ...form.resent(received.edit), wasDamaged: received.isDamaged, token }
  return form.context.running.form?.keepFiles
    ? { ...resent, ...(await keepFiles(exchange, form, received)) }
    : resent
}

/** The form that a `buttonFor` stood in. But a command with a view of its own may ask there for what that form lacks. */
function formOfButton(
  { running }: Exchange,
  { formCommand, fields }: SentForm,
  errors: Errors,
): Command | undefined {
  const isInForm = (name: string) =>
    name === '' || formCommand?.input?.fields.has(fields.at(name).keys[0] ?? '')
  const asksForMore =
    running.form && running.form.view !== formCommand?.form?.view && !Object.keys(errors).every(isInForm)
  return asksForMore ? undefined : formCommand
}

/** Draws the form's page as its own command does, so that each button then still does what it says. */
async function renderOnItsPage(
  exchange: Exchange,
  formCommand: Command,
  received: SentForm,
  errors: Errors,
  { values }: FormOutcome,
): Promise<FrontResponse | undefined> {
  const { settings, commands, language, timeZone, notes, usedFormToken } = exchange
  const [named, address] = received.manifest?.page ?? []
  const page = pageOfForm(exchange, named, formCommand.name)
  const context = {
    request: { query: {}, params: {} },
    running: formCommand,
    settings,
    commands,
    language,
    timeZone,
  }
  const sent = new SentForm(context, received.body)
  // A button with a token of its own has left the form's unused.
  const token = usedFormToken && sent.token === sent.formToken ? usedFormToken.unused : sent.formToken
  const form = {
    state: { values: { ...sent.typed(), ...theirValues(formCommand, received), ...values }, errors },
    resent: await resentOf(exchange, sent, received, token),
  }
  const replay =
    page === undefined ? undefined : await Replay.run(exchange, page, { command: formCommand, address, form })
  if (!replay?.drawn?.forms.hasShownRefused) return undefined
  notes.markPersonal()
  if (replay.notes.nonce) notes.useNonce(replay.notes.nonce)
  return replay.drawn.response
}
