import type { FrontResponse } from '../api/host.js'
import type { ViewOutcome } from '../api/outcomes.js'
import { andThen, type Awaitable } from '../base/awaitable.js'
import type { Exchange } from '../exchange/exchange.js'
import { tokensFor } from '../forms/once/index.js'
import { presentedId } from '../session/session.js'
import type { Form } from '../forms/context.js'
import { areTooMany, draftsFor, forgetShownDrafts, PageForms, signInNotice } from '../forms/page/index.js'
import { Rendering } from '../views/rendering.js'
import type { Page } from '../views/view-set.js'
import { Replay } from '../exchange/replay.js'
import { HttpError } from '../base/http-error.js'
import { loadChoicesToShow, loadedChoices } from '../forms/choices/index.js'
import { respond } from './respond.js'

/** Renders a view as HTML. Templates cannot wait, so what they will need is fetched first, and only that. */
export function renderPage(
  exchange: Exchange,
  outcome: ViewOutcome,
  status: number,
  form?: Form,
): Awaitable<FrontResponse> {
  const forms = new PageForms(exchange, form)
  if (exchange instanceof Replay) {
    if (exchange.refused) forms.showRefused(exchange.refused)
    else forms.isRehearsal = true
  }
  const rendering = new Rendering(exchange, forms)
  return andThen(exchange.inTime(exchange.settings.theme?.(exchange)), (theme) => {
    // The `theme` function may read any header or cookie, so `Vary` cannot be set. The page is made private instead.
    if (theme) exchange.notes.markPersonal()
    const page = exchange.registry.views.themed(theme).page(outcome, exchange.running.label, exchange)
    const fetching = forms.isRehearsal ? undefined : prepare(exchange, rendering, page)
    return andThen(fetching, () =>
      form || page.formTargets.length > 0
        ? writeWithForms(exchange, rendering, page, outcome, status)
        : send(exchange, rendering, page, outcome, status, page.render(outcome.model, rendering)),
    )
  })
}

/** Thrown before anything is drawn for good. */
export class TooManyRows extends HttpError {
  constructor() {
    super(413, 'front.formTooLarge')
  }
}

async function writeWithForms(
  exchange: Exchange,
  first: Rendering,
  page: Page,
  outcome: ViewOutcome,
  status: number,
): Promise<FrontResponse> {
  const { running } = exchange
  const { ownForm, isRehearsal } = first.forms
  if (ownForm && running.options.choices && !isRehearsal && !loadedChoices(exchange, running)) {
    await loadChoicesToShow(exchange, running, ownForm)
  }
  const renderingOf = (forms: PageForms) =>
    Object.assign(new Rendering(exchange, forms), { flash: first.flash })
  function draw(rendering: Rendering): string {
    if (areTooMany(rendering.forms, (forms) => page.render(outcome.model, renderingOf(forms)))) {
      throw new TooManyRows()
    }
    return page.render(outcome.model, rendering)
  }

  let rendering = first
  let text = draw(rendering)
  // Only a drawing tells which other commands' forms this visitor gets, and so whose `choices` may be asked for.
  if (first.forms.wantedChoices && !isRehearsal) {
    for (const [command, form] of first.forms.wantedChoices) await loadChoicesToShow(exchange, command, form)
    text = draw((rendering = renderingOf(first.forms.again())))
  }
  const response = send(exchange, rendering, page, outcome, status, text)
  if (rendering.forms.shownDrafts.length > 0) await forgetShownDrafts(exchange, rendering.forms)
  if (exchange instanceof Replay) {
    exchange.drawn = { forms: rendering.forms, response: { ...response, headers: { ...response.headers } } }
  }
  return response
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

function send(
  exchange: Exchange,
  rendering: Rendering,
  page: Page,
  { view, model }: ViewOutcome,
  status: number,
  text: string,
): FrontResponse {
  if (rendering.nonce && text.includes(rendering.nonce)) exchange.notes.useNonce(rendering.nonce)
  const response = respond(exchange, status, page.type, text)
  if (rendering.flash) exchange.flashes.shown()
  if (exchange.registry.locales.hasChoice) response.headers['content-language'] = exchange.locale
  exchange.host.onRender?.(view, model)
  return response
}
