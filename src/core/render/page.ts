import type { FrontResponse } from '../api/host.js'
import type { ViewOutcome } from '../api/outcomes.js'
import { andThen, type Awaitable } from '../base/awaitable.js'
import type { Exchange } from '../exchange/exchange.js'
import { takeFlash } from '../session/flash.js'
import { tokenMaker } from '../session/form-tokens.js'
import { presentedId } from '../session/session.js'
import { type FormState, Scope } from '../views/scope.js'
import type { Page } from '../views/view-set.js'
import { respond } from './respond.js'

/** Renders a view as HTML. Templates cannot wait, so what they will need is fetched first, and only that. */
export function renderPage(
  exchange: Exchange,
  outcome: ViewOutcome,
  status: number,
  form?: FormState,
): Awaitable<FrontResponse> {
  const scope = new Scope(exchange, form)
  return andThen(exchange.inTime(exchange.settings.theme?.(exchange)), (theme) => {
    // Nobody knows what the choice depended on, so no shared cache may keep it.
    if (theme) exchange.isPersonal = true
    const page = exchange.registry.views.themed(theme).page(outcome, exchange.running.label)
    return andThen(prepare(scope, page), () => write(scope, page, outcome, status))
  })
}

function prepare(scope: Scope, page: Page): Awaitable<void> {
  const { exchange } = scope
  const needsFlash =
    page.showsFlash && (exchange.newFlash !== undefined || presentedId(exchange) !== undefined)
  const needsToken = hasOnceForm(scope, page)
  if (needsFlash || needsToken) return fetchFromSession(scope, needsToken, needsFlash)
}

async function fetchFromSession(scope: Scope, needsToken: boolean, needsFlash: boolean): Promise<void> {
  const { exchange, form } = scope
  if (needsToken) scope.newToken = await tokenMaker(exchange)
  if (form && exchange.running.options.once) form.token = scope.newToken?.()
  if (needsFlash) scope.flash = await takeFlash(exchange)
}

function hasOnceForm({ exchange: { registry, running }, form }: Scope, { formTargets }: Page): boolean {
  if (form && running.options.once) return true
  return formTargets.some((target) => {
    if (target === 'any') return registry.commands.some((command) => command.options.once)
    return (target === 'own' ? running : registry.find(target.name))?.options.once
  })
}

function write(scope: Scope, page: Page, { view, model }: ViewOutcome, status: number): FrontResponse {
  const { exchange } = scope
  const response = respond(exchange, status, 'text/html; charset=utf-8', page.render(model, scope))
  if (scope.flash) exchange.newFlash = undefined
  if (exchange.registry.locales.hasChoice) response.headers['content-language'] = exchange.locale
  exchange.host.onRender?.(view, model)
  return response
}
