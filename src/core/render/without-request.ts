/** The `render` and `urlFor` that services get. */
import type { Render, RenderOptions, UrlFor } from '../api/services.js'
import { isTimeZone } from '../base/time-zones.js'
import type { Command } from '../commands/command.js'
import { withOrigin } from '../commands/url-for.js'
import type { Application } from '../exchange/application.js'
import { Exchange } from '../exchange/exchange.js'
import type { Registry } from '../exchange/registry.js'
import { portlessRequest } from '../http/portless-host.js'
import type { Locale } from '../i18n/locale.js'
import { Rendering } from '../views/rendering.js'

const WHO = 'render()'

/** Stands in for a request to the home page by nobody, so that every helper works as it does in a page. */
class NoRequest extends Exchange {
  options: RenderOptions = {}

  override get running(): Command {
    return { ...super.running, label: WHO }
  }

  override get language(): Locale {
    const { locales } = this.registry
    return locales.match(this.options.locale) ?? locales.fallback
  }

  /** A function in the config asks a visitor's request, and there is none. */
  override get timeZone(): string {
    const { timeZone = typeof this.settings.timeZone === 'string' ? this.settings.timeZone : 'UTC' } =
      this.options
    if (isTimeZone(timeZone)) return timeZone
    throw new RangeError(`render() takes a "timeZone" such as Europe/Berlin, not "${String(timeZone)}".`)
  }

  override urlFor(name: string, input?: object, method?: string): string {
    return withOrigin(super.urlFor(name, input, method), this.settings)
  }
}

/** `mountPath` is what the host puts before the config's `basePath`. Each call takes the registry that is current. */
export function toolsWithoutRequest(
  application: Application,
  registry: { readonly current: Registry },
  mountPath = '',
): { render: Render; urlFor: UrlFor } {
  function begin(): NoRequest {
    const { origin = 'http://localhost', proxyPrefix, basePath: below } = application.settings
    const basePath = proxyPrefix + mountPath + below
    const request = portlessRequest(new URL(`${basePath}/`, origin), { method: 'GET', basePath })
    return new NoRequest(application, registry.current, request)
  }
  return {
    urlFor: (target, input) => begin().urlFor(target, input),
    // eslint-disable-next-line @typescript-eslint/require-await -- so that a failure is a rejection
    async render(view, model = {}, options = {}) {
      const context = Object.assign(begin(), { options })
      const page = context.registry.views.base.page({ view, layout: options.layout ?? false }, WHO)
      return page.render(model, new Rendering(context))
    },
  }
}
