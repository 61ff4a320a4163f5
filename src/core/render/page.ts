import type { FrontResponse } from '../api/host.js'
import type { ViewOutcome } from '../api/outcomes.js'
import { andThen, type Awaitable } from '../base/awaitable.js'
import type { Exchange } from '../exchange/exchange.js'
import { tokenMaker } from '../session/form-tokens.js'
import { presentedId } from '../session/session.js'
import type { FormState } from '../views/page-context.js'
import { Scope } from '../views/scope.js'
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
    if (theme) exchange.notes.markPersonal()
    const page = exchange.registry.views.themed(theme).page(outcome, exchange.running.label)
    return andThen(prepare(exchange, scope, page), () => write(exchange, scope, page, outcome, status))
  })
}

function prepare(exchange: Exchange, scope: Scope, page: Page): Awaitable<void> {
  const needsFlash =
    page.showsFlash && (Boolean(exchange.usedFlashes?.hasUnshown) || presentedId(exchange) !== undefined)
  const needsToken = hasOnceForm(exchange, scope, page)
  if (needsFlash || needsToken) return fetchFromSession(exchange, scope, needsToken, needsFlash)
}

async function fetchFromSession(
  exchange: Exchange,
  scope: Scope,
  needsToken: boolean,
  needsFlash: boolean,
): Promise<void> {
  const { form } = scope
  if (needsToken) scope.newToken = await tokenMaker(exchange)
  if (form && exchange.running.options.once) form.token = scope.newToken?.()
  if (needsFlash) scope.flash = await exchange.flashes.take()
}

function hasOnceForm({ commands, running }: Exchange, { form }: Scope, { formTargets }: Page): boolean {
  if (form && running.options.once) return true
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
  const response = respond(exchange, status, 'text/html; charset=utf-8', page.render(model, scope))
  if (scope.flash) exchange.flashes.shown()
  if (exchange.registry.locales.hasChoice) response.headers['content-language'] = exchange.locale
  exchange.host.onRender?.(view, model)
  return response
}
