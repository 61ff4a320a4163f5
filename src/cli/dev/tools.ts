import { randomUUID } from 'node:crypto'
import { EventEmitter, on } from 'node:events'
import type { Filter } from '../../core/api/config.js'
import type { Context } from '../../core/api/context.js'
import type { FrontResponse } from '../../core/api/host.js'
import { nearestName } from '../../core/base/front-error.js'
import type { DevTools } from '../../core/exchange/application.js'
import type { Exchange } from '../../core/exchange/exchange.js'
import { escapeHtml } from '../../core/base/escape.js'
import { misnamedCommands } from '../check/misnamed.js'
import { ERROR_STYLE, errorPage } from './error-page.js'
import { REFRESH_SCRIPT } from './refresh.js'
import { TemplateProbe } from './template-probe.js'

/** All that `dev` adds to a request. Its own files are below `/_front/`, where a strict CSP allows them. */
export class Tools implements DevTools {
  readonly probe = new TemplateProbe()
  readonly #stages = new WeakMap<Context, [name: string, startedAt: number][]>()
  readonly #reloads = new EventEmitter().setMaxListeners(0)
  #version = randomUUID()
  /** Why the files as they are now do not load. */
  #failure: string | undefined

  constructor(private readonly afterReload: () => void) {}

  onStage(context: Context, stage: string): void {
    this.#stages.get(context)?.push([stage, performance.now()])
  }

  onReload(): void {
    this.#failure = undefined
    this.#refreshBrowsers()
    this.afterReload()
  }

  onFailedReload(message: string): void {
    this.#failure = message
    this.#refreshBrowsers()
  }

  errorPage(context: Context, error: Error): Promise<string> {
    const exchange = context as Exchange
    const wasRendering = this.#stages.get(exchange)?.at(-1)?.[0] === 'render'
    return errorPage(exchange, error, wasRendering ? this.probe.placeIn(exchange) : undefined)
  }

  readonly filter: Filter = async (context, next) => {
    const exchange = context as Exchange
    const { path, headers } = exchange.request
    if (path === '/_front/refresh.js') {
      return exchange.text(REFRESH_SCRIPT, { status: 200, headers: { 'content-type': 'text/javascript' } })
    }
    if (path === '/_front/error.css') {
      return exchange.text(ERROR_STYLE, { status: 200, headers: { 'content-type': 'text/css' } })
    }
    if (path === '/_front/changes') return exchange.events(this.#versions(exchange.signal), { status: 200 })

    const version = this.#version
    this.#stages.set(exchange, [])
    const response = await next()
    response.headers['server-timing'] = this.#timing(exchange)
    if (this.#failure) insert(response, /(?<=<body\b[^>]*>)/i, staleNotice(this.#failure))
    // A fragment has neither ending, and gets no script.
    if (exchange.command === exchange.registry.commands.unknown) {
      insert(response, /<\/main>|<\/body>|$/i, suggestion(exchange) + (await hintsAtNames(exchange)))
    }
    const script = `<script src="${escapeHtml(exchange.urlFor('/_front/refresh.js'))}" data-version="${version}"></script>`
    insert(response, headers['sec-fetch-dest'] === 'document' ? /<\/body>|$/i : /<\/body>/i, script)
    return response
  }

  #refreshBrowsers(): void {
    this.#version = randomUUID()
    this.#reloads.emit('reload')
  }

  async *#versions(signal: AbortSignal): AsyncGenerator<object> {
    const reloads = on(this.#reloads, 'reload', { signal })
    do yield { data: this.#version, retry: 200 }
    while (await reloads.next())
  }

  #timing(exchange: Exchange): string {
    const stages = this.#stages.get(exchange) ?? []
    return stages
      .map(
        ([name, start], index) =>
          `${name};dur=${((stages[index + 1]?.[1] ?? performance.now()) - start).toFixed(2)}`,
      )
      .join(', ')
  }
}

function insert(response: FrontResponse, before: RegExp, html: string): void {
  const { body, headers } = response
  if (typeof body === 'string' && String(headers['content-type']).startsWith('text/html')) {
    response.body = body.replace(before, (end) => html + end)
  }
}

/** A browser draws a dialog above the page by itself, so this needs no style that a policy could forbid. */
function staleNotice(failure: string): string {
  return `<dialog open><strong>Your last change does not load, so this page is from before it.</strong><p>${escapeHtml(failure)}</p></dialog>`
}

async function hintsAtNames({ settings }: Exchange): Promise<string> {
  return (await misnamedCommands(settings)).map(({ message }) => `<p>${escapeHtml(message)}</p>`).join('')
}

function suggestion(exchange: Exchange): string {
  const { command, registry, request, settings } = exchange
  const named = request.path === '/' && settings.commandParameter && request.query[settings.commandParameter]
  const plainRoutes = registry.commands.all
    .filter((one) => one !== command)
    .flatMap((one) =>
      one.routes
        .filter(({ variables }) => variables.length === 0)
        .map(({ pattern }) => ({ pattern, name: one.name })),
    )
  const nearest = nearestName(
    named ? String(named) : request.path,
    plainRoutes.map(({ pattern, name }) => (named ? name : pattern)),
  )
  const meant = plainRoutes.find(({ pattern, name }) => nearest === (named ? name : pattern))
  return meant
    ? `<p>Did you mean <a href="${escapeHtml(exchange.urlFor(meant.pattern))}">${escapeHtml(meant.name)} at ${escapeHtml(meant.pattern)}</a>?</p>`
    : ''
}
