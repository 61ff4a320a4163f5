import type { Logger } from '../base/logger.js'

export interface RenderOptions {
  /** One of the application's languages. By default it is `defaultLocale`. */
  locale?: string | undefined
  /** The zone of `formatDate`. By default it is the config's `timeZone` if that is a name, else UTC. */
  timeZone?: string | undefined
  /** A name in `views/layouts`. By default there is none. */
  layout?: string | false | undefined
}

/**
 * Renders a view with no request, as for a mail. Its links are full addresses, which need the config's `origin`.
 * @example await render('mail/welcome.txt', { name: user.name }, { locale: user.locale })
 */
export type Render = (view: string, model?: object, options?: RenderOptions) => Promise<string>

/**
 * The full address of a command or of a `/path`. It needs the config's `origin`.
 * @example urlFor('ShowBook', { id: 7 })
 */
export type UrlFor = (target: string, input?: object) => string

/** What the config's `services` gets. */
export interface ServiceTools {
  log: Logger
  render: Render
  urlFor: UrlFor
}
