import type { FrontResponse } from '../api/host.js'
import type { ViewOutcome } from '../api/outcomes.js'
import { andThen, type Awaitable } from '../base/awaitable.js'
import type { Exchange } from '../exchange/exchange.js'
import { tokensFor } from '../forms/once/tokens.js'
import { presentedId } from '../session/session.js'
import type { Form } from '../forms/context.js'
import { PageForms } from '../forms/page/page-forms.js'
import { Rendering } from '../views/rendering.js'
import type { Page } from '../views/view-set.js'
import { draftsFor, forgetShownDrafts, signInNotice } from '../forms/page/page-drafts.js'
import { respond } from './respond.js'

/** Renders a view as HTML. Templates cannot wait, so what they will need is fetched first, and only that. */
export function renderPage(
  exchange: Exchange,
  outcome: ViewOutcome,
  status: number,
  form?: Form,
): Awaitable<FrontResponse> {
  const rendering = new Rendering(exchange, new PageForms(exchange, form))
  return andThen(exchange.inTime(exchange.settings.theme?.(exchange)), (theme) => {
    // Nobody knows what the choice depended on, so no shared cache may keep it.
    if (theme) exchange.notes.markPersonal()
    const page = exchange.registry.views.themed(theme).page(outcome, exchange.running.label, exchange)
    const fetching = prepare(exchange, rendering, page)
    if (!fetching) return write(exchange, rendering, page, outcome, status)
    return fetching.then(async () => {
      const response = write(exchange, rendering, page, outcome, status)
      if (rendering.forms.shownDrafts.length > 0) await forgetShownDrafts(exchange, rendering.forms)
      return response
    })
  })
}

function prepare(exchange: Exchange, rendering: Rendering, page: Page): Promise<void> | undefined {
  const hasSession = () => presentedId(exchange) !== undefined
  const flash = page.showsFlash && (Boolean(exchange.usedFlashes?.hasUnshown) || hasSession())
  const token = hasOnceForm(exchange, rendering, page)
  const drafts = (rendering.forms.own !== undefined || page.formTargets.length > 0) && hasSession()
  const isLogin = exchange.running.isLogin
  return flash || token || drafts || isLogin
    ? fetchFromSession(exchange, rendering, page, { flash, token, drafts })
    : undefined
}

async function fetchFromSession(
  exchange: Exchange,
  rendering: Rendering,
  page: Page,
  needs: { flash: boolean; token: boolean; drafts: boolean },
): Promise<void> {
  const { forms } = rendering
  if (needs.token) forms.useTokens(await tokensFor(exchange))
  if (needs.flash) rendering.flash = await exchange.flashes.take()
  if (exchange.running.isLogin) forms.notice = await signInNotice(exchange)
  else if (needs.drafts) forms.offerDrafts(await draftsFor(exchange, page.formTargets))
}

function hasOnceForm({ commands, running }: Exchange, { forms }: Rendering, { formTargets }: Page): boolean {
  if (forms.own && running.options.once) return true
  return formTargets.some((target) => {
    if (target === 'any') return commands.all.some((command) => command.options.once)
    return (target === 'own' ? running : commands.find(target.name))?.options.once
  })
}

function write(
  exchange: Exchange,
  rendering: Rendering,
  page: Page,
  { view, model }: ViewOutcome,
  status: number,
): FrontResponse {
  const text = page.render(model, rendering)
  if (rendering.nonce && text.includes(rendering.nonce)) exchange.notes.useNonce(rendering.nonce)
  const response = respond(exchange, status, page.type, text)
  if (rendering.flash) exchange.flashes.shown()
  if (exchange.registry.locales.hasChoice) response.headers['content-language'] = exchange.locale
  exchange.host.onRender?.(view, model)
  return response
}
