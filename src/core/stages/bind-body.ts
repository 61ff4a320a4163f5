/** From a request's body to the command's `input`. A form passes all of these steps, and JSON skips most. */
import type { Outcome } from '../api/outcomes.js'
import { HttpError } from '../base/http-error.js'
import type { Body } from '../body/request-body.js'
import type { Exchange } from '../exchange/exchange.js'
import { forgetDraft } from '../forms/drafts/index.js'
import {
  DRAFT_FIELD,
  KEPT_FIELD,
  MANIFEST_FIELD,
  type RowButton,
  ROWS_FIELD,
  takesFields,
} from '../forms/hidden-fields.js'
import { needsToken } from '../forms/once/index.js'
import { SentForm, withKeptFiles } from '../forms/sent/index.js'
import { startFromRecord } from './bind-edit.js'
import { Redraw } from './redraw.js'
import { validateInput } from './validate.js'

export async function bindBody(exchange: Exchange): Promise<Outcome | undefined> {
  const redraw = new Redraw(exchange)
  const body = await exchange.body.parse(exchange.running.limits, redraw.widen)
  refuseLateOverride(exchange, body)
  const draft = body?.text(DRAFT_FIELD)
  if (draft) await forgetDraft(exchange, draft)
  let form = (exchange.submission = new SentForm(exchange, body))
  if (body?.fields?.[KEPT_FIELD]) form = exchange.submission = await restoreFiles(exchange, form, body)

  if (form.unread.size > 0) form.isDamaged = await isDamaged(form, redraw)
  await startFromRecord(exchange, form, redraw)
  if (form.isDamaged) return exchange.reject({ '': 'front.formDamaged' })
  if (form.rowButton) return showAgain(exchange, form, form.rowButton)
  form.leaveBlankRowsOut()
  const refusal =
    needsToken(exchange) || borrowsToken(exchange, form)
      ? await exchange.formToken.claim(form.token, body)
      : undefined
  return refusal ?? validateInput(exchange, undefined, form)
}

/** The form comes back with a row more or less, or with fresh choices. Nothing is validated, and its token stays unused. */
export function showAgain(exchange: Exchange, form: SentForm, button: RowButton): Outcome {
  const { request, user } = exchange
  const errors = form.pressRowButton(button)
  // Turbo shows the answer to a form only if it is a redirect or a refusal.
  const isTurbo = !request.isSafe && request.headers.accept?.includes('text/vnd.turbo-stream.html')
  // Back can show the answer to a POST only if the browser has stored it. A user's pages must end with the sign-in.
  const headers = user || request.isSafe ? {} : { 'cache-control': 'private, no-cache' }
  return exchange.reject(errors, { status: isTurbo || Object.keys(errors).length > 0 ? 422 : 200, headers })
}

/** A multipart body is parsed only after the command has been chosen, so its `_method` comes too late. */
function refuseLateOverride({ request }: Exchange, body: Body | undefined): void {
  const named = request.contentType === 'multipart/form-data' && body?.text('_method')?.toUpperCase()
  if (named && named !== request.method) {
    throw new HttpError(400, "A multipart form must carry _method in its action's query.")
  }
}

async function restoreFiles(exchange: Exchange, form: SentForm, sent: Body): Promise<SentForm> {
  if (!(form.formCommand ?? exchange.running).form?.keepFiles) return form
  const { body, kept } = await withKeptFiles(exchange, sent)
  const { keptFiles } = exchange.application
  // After another button, such as Preview, the form may still be sent.
  if (!form.formCommand) {
    exchange.body.afterSuccess = () => Promise.all([...kept.ids.values()].map((id) => keptFiles.forget(id)))
  }
  return Object.assign(new SentForm(exchange, body), { keptFiles: kept })
}

/** An unreadable `_form` or `_rows` is damage only if the form has ours, and the view has no field of its own by that name. */
async function isDamaged(form: SentForm, redraw: Redraw): Promise<boolean> {
  const redrawn = await redraw.form(form)
  const isMissing = (name: string) => form.unread.has(name) && !redrawn?.namesByHand.has(name)
  const isEdit = redrawn ? redrawn.initial !== undefined : form.formCommand !== undefined
  const lacksManifest = isMissing(MANIFEST_FIELD) || (form.unread.has(MANIFEST_FIELD) && !form.manifest)
  return (isEdit && lacksManifest) || (redrawn?.hasRowButtons === true && isMissing(ROWS_FIELD))
}

/** A form's `once` holds also where a button sends it to a command without. */
function borrowsToken(exchange: Exchange, { formCommand }: SentForm): boolean {
  const { running, usedFormToken, identity } = exchange
  if (
    !formCommand?.options.once ||
    !takesFields(running, formCommand) ||
    usedFormToken?.isClaimed ||
    identity.isProgram
  ) {
    return false
  }
  return (exchange.formToken.isBorrowed = true)
}
