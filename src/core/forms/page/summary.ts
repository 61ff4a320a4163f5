/** What stands at the top of a form. */
import { queryString } from '../../commands/url-for.js'
import { DRAFT_FIELD } from '../hidden-fields.js'
import { escapeHtml } from '../../base/escape.js'
import type { Data } from './helper-options.js'
import { element, hidden } from './markup.js'
import { hereAddress, listOf, type OpenForm } from './open-form.js'
import { messageOf } from './errors.js'
import { controlsOf } from './content.js'
import type { Control } from '../drawing.js'

const notice = (html: string) => element('p', { class: 'form-notice', role: 'status' }, html)

/** Says where the values of a draft come from, or on the sign-in page that one is waiting. */
export function noticeOf(form: OpenForm, { _rendering: { forms } }: Data): string {
  const { state, context, command } = form
  if (!state.restored) {
    return command === context.running && forms.notice ? notice(escapeHtml(forms.notice)) : ''
  }
  const { id } = state.restored
  forms.namedDrafts = new Set(forms.namedDrafts).add(id)
  const controls = form.content.items.flatMap((item) => controlsOf(item, form.fields))
  if (!controls.some((control) => showsDraft(form, control))) return hidden(DRAFT_FIELD, id)
  const [path = ''] = hereAddress(context).split('?')
  const href = path + queryString({ ...context.request.query, [DRAFT_FIELD]: id })
  const discard = element('a', { href }, escapeHtml(context.t('front.draftDiscard')))
  return notice(`${escapeHtml(context.t('front.draftRestored'))} ${discard}`) + hidden(DRAFT_FIELD, id)
}

/** A draft may come from another page's form for the same command, and hold nothing that this one shows. */
function showsDraft(form: OpenForm, { field, kind, state }: Control): boolean {
  if (state !== 'active' || kind === 'hidden') return false
  const isEdit = form.resent?.manifest?.edit !== undefined
  return isEdit || form.hasLostFile(field.name) || field.valueIn(form.state.values) !== undefined
}

/** Lists every error, also those that have no field on the page, and takes the focus. */
export function summaryOf(form: OpenForm, data: Data): string {
  if (!form.wasRefused) return ''
  const title = form.context.t('front.errorSummary')
  const lostFiles = (form.resent?.files ?? []).filter((name) => form.hasLostFile(name))
  const messages = [
    ...Object.entries(form.state.errors),
    ...lostFiles.map((name) => [name, form.context.t('front.chooseFileAgain')] as const),
  ]
  const errors = messages.map(([field, text]) => {
    const linked = [field, listOf(field)].find((name) => form.labels.get(name)?.isLinked)
    const label = form.labels.get(linked ?? field)?.label ?? field
    const idOf = (name: string) => `#${form.idOf(form.fields.at(name))}`
    const ofList =
      form.hasWrittenError(field) && (form.lists.has(field) || form.rows.has(field))
        ? `${idOf(field)}-error`
        : undefined
    return {
      field,
      label,
      message: messageOf(text, field, form),
      href: linked === undefined ? ofList : idOf(linked),
    }
  })
  const drawn = data._rendering.drawWith?.('forms/summary', () => ({ title, errors }), data)
  if (drawn !== undefined) return drawn

  const items = errors.map(({ label, message, href }) => {
    const text = escapeHtml(label ? `${label}: ${message}` : message)
    return element('li', {}, href ? element('a', { href }, text) : text)
  })
  const attributes = { class: 'error-summary', role: 'alert', tabindex: -1, autofocus: true }
  return element('div', attributes, element('h2', {}, escapeHtml(title)) + element('ul', {}, items.join('')))
}
