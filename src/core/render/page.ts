import type { FrontResponse } from '../api/host.js'
import type { ViewOutcome } from '../api/outcomes.js'
import { andThen, type Awaitable } from '../base/awaitable.js'
import type { Exchange } from '../exchange/exchange.js'
import { DRAFT_FIELD } from '../http/own-fields.js'
import { forgetDraft, readDraft, type StoredDraft, waitingDrafts } from '../session/drafts.js'
import { willBeSeen } from '../session/flash.js'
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
    const fetching = prepare(exchange, scope, page)
    return fetching
      ? fetching.then(() => writeWithDrafts(exchange, scope, page, outcome, status))
      : write(exchange, scope, page, outcome, status)
  })
}

function prepare(exchange: Exchange, scope: Scope, page: Page): Promise<void> | undefined {
  const hasSession = () => presentedId(exchange) !== undefined
  const flash = page.showsFlash && (Boolean(exchange.usedFlashes?.hasUnshown) || hasSession())
  const token = hasOnceForm(exchange, scope, page)
  const drafts = (scope.form !== undefined || page.formTargets.length > 0) && hasSession()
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
  const { form } = scope
  if (needs.token) scope.newToken = await tokenMaker(exchange)
  if (form && exchange.running.options.once) form.token = scope.newToken?.()
  if (needs.flash) scope.flash = await exchange.flashes.take()
  if (exchange.running.isLogin) scope.notice = await signInNotice(exchange)
  else if (needs.drafts) scope.offerDrafts(await draftsFor(exchange, page))
}

async function signInNotice(exchange: Exchange): Promise<string | undefined> {
  if (exchange.request.query[DRAFT_FIELD] === 'lost') return exchange.t('front.draftLost')
  if (exchange.user || (await waitingDrafts(exchange)).length === 0) return undefined
  exchange.notes.markPersonal()
  return exchange.t('front.draftKept')
}

/** A draft waits until someone has signed in, and looks at a page that may hold its form. */
async function draftsFor(exchange: Exchange, { formTargets }: Page): Promise<StoredDraft[]> {
  const { user, request, running, commands } = exchange
  if (!user || !request.isSafe || !willBeSeen(exchange)) return []
  const mayShow = (name: string) =>
    name === running.name ||
    formTargets.some(
      (target) => target === 'any' || (target !== 'own' && commands.find(target.name)?.name === name),
    )
  const pointers = (await waitingDrafts(exchange)).filter(({ command }) => mayShow(command))
  const drafts = await Promise.all(pointers.map((pointer) => readDraft(exchange, pointer)))
  return drafts.filter((draft) => draft !== undefined)
}

/** A draft goes only once a page has shown it. */
async function writeWithDrafts(
  exchange: Exchange,
  scope: Scope,
  page: Page,
  outcome: ViewOutcome,
  status: number,
): Promise<FrontResponse> {
  const response = write(exchange, scope, page, outcome, status)
  for (const draft of scope.shownDrafts as StoredDraft[]) {
    exchange.notes.markPersonal()
    response.headers['cache-control'] = 'no-store'
    await forgetDraft(exchange, draft)
  }
  return response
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
