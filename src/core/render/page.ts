import type { FrontResponse } from '../api/host.js'
import type { ViewOutcome } from '../api/outcomes.js'
import { andThen, type Awaitable } from '../base/awaitable.js'
import type { Exchange } from '../exchange/exchange.js'
import { tokensFor } from '../forms/tokens.js'
import { presentedId } from '../session/session.js'
import type { Form } from '../forms/context.js'
import { PageForms } from '../forms/page-forms.js'
import { Scope } from '../views/scope.js'
import type { Page } from '../views/view-set.js'
import { draftsFor, forgetShownDrafts, signInNotice } from '../forms/page-drafts.js'
import { respond } from './respond.js'

/** Renders a view as HTML. Templates cannot wait, so what they will need is fetched first, and only that. */
export function renderPage(
  exchange: Exchange,
  outcome: ViewOutcome,
  status: number,
  form?: Form,
): Awaitable<FrontResponse> {
  const scope = new Scope(exchange, new PageForms(exchange, form))
  return andThen(exchange.inTime(exchange.settings.theme?.(exchange)), (theme) => {
    // Nobody knows what the choice depended on, so no shared cache may keep it.
    if (theme) exchange.notes.markPersonal()
    const page = exchange.registry.views.themed(theme).page(outcome, exchange.running.label, exchange)
    const fetching = prepare(exchange, scope, page)
    if (!fetching) return write(exchange, scope, page, outcome, status)
    return fetching.then(async () => {
      const response = write(exchange, scope, page, outcome, status)
      if (scope.forms.shownDrafts.length > 0) await forgetShownDrafts(exchange, scope.forms)
      return response
    })
  })
}

function prepare(exchange: Exchange, scope: Scope, page: Page): Promise<void> | undefined {
  const hasSession = () => presentedId(exchange) !== undefined
  const flash = page.showsFlash && (Boolean(exchange.usedFlashes?.hasUnshown) || hasSession())
  const token = hasOnceForm(exchange, scope, page)
  const drafts = (scope.forms.own !== undefined || page.formTargets.length > 0) && hasSession()
  const isLogin = exchange.running.isLogin
  return flash || token || drafts || isLogin
    ? fetchFromSession(exchange, scope, page, { flash, token, drafts })
    : undefined
}

async function fetchFromSession(
  exchange: Exchange,
  scope: Scope,
  page: Page,
  needs: { flash: boolean; token: boolean; drafts: boolean },
): Promise<void> {
  const { forms } = scope
  if (needs.token) forms.useTokens(await tokensFor(exchange))
  if (needs.flash) scope.flash = await exchange.flashes.take()
  if (exchange.running.isLogin) forms.notice = await signInNotice(exchange)
  else if (needs.drafts) forms.offerDrafts(await draftsFor(exchange, page.formTargets))
}

function hasOnceForm({ commands, running }: Exchange, { forms }: Scope, { formTargets }: Page): boolean {
  if (forms.own && running.options.once) return true
  return formTargets.some((target) => {
    if (target === 'any') return commands.all.some((command) => command.options.once)
    return (target === 'own' ? running : commands.find(target.name))?.options.once
  })
}

function write(
  exchange: Exchange,
  scope: Scope,
  page: Page,
  { view, model }: ViewOutcome,
  status: number,
): FrontResponse {
  const text = page.render(model, scope)
  if (scope.nonce && text.includes(scope.nonce)) exchange.notes.useNonce(scope.nonce)
  const response = respond(exchange, status, page.type, text)
  if (scope.flash) exchange.flashes.shown()
  if (exchange.registry.locales.hasChoice) response.headers['content-language'] = exchange.locale
  exchange.host.onRender?.(view, model)
  return response
}
