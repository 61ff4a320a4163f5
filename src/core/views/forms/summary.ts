import { escapeHtml } from '../escape.js'
import type { Data } from '../scope.js'
import { element } from './markup.js'
import { OpenForm } from './open-form.js'

/** What stands at the top of a form. */

/** Says where the values of a draft come from, or on the sign-in page that one is waiting. */
export function noticeOf({ state, context, command }: OpenForm, { _scope: scope }: Data): string {
  const ofPage = command === context.running ? scope.notice : undefined
  const notice = state.restored ? context.t('front.draftRestored') : ofPage
  return notice ? element('p', { class: 'form-notice', role: 'status' }, escapeHtml(notice)) : ''
}

/** Lists every error, also those that have no field on the page, and takes the focus. */
export function summaryOf(form: OpenForm, data: Data): string {
  if (!form.wasRefused) return ''
  const title = form.context.t('front.errorSummary')
  const errors = Object.entries(form.state.errors).map(([field, message]) => {
    const shown = form.labels.has(field)
      ? field
      : [...form.labels.keys()].find((name) => OpenForm.belongsTo(field, name))
    const label = shown === undefined ? (form.ownLabels.get(field) ?? field) : form.labels.get(shown)
    return { field, label, message, href: shown === undefined ? undefined : `#${form.idOf(shown)}` }
  })
  const drawn = data._scope.drawWith?.('forms/summary', () => ({ title, errors }), data)
  if (drawn !== undefined) return drawn

  const items = errors.map(({ label, message, href }) => {
    const text = escapeHtml(label ? `${label}: ${message}` : message)
    return element('li', {}, href ? element('a', { href }, text) : text)
  })
  const attributes = { class: 'error-summary', role: 'alert', tabindex: -1, autofocus: true }
  return element('div', attributes, element('h2', {}, escapeHtml(title)) + element('ul', {}, items.join('')))
}
