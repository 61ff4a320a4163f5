/** A scope's `host`, such as `:org.app.example`. Each variable is one label, and the port does not count. */
import type { Settings } from '../api/config.js'
import { FrontError } from '../base/front-error.js'

export type Variables = Readonly<Record<string, string | undefined>>

const LABEL = /^[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/

export const hostNameOf = (host: string) => host.toLowerCase().replace(/\.?(:\d*)?$/, '')

export class HostPattern {
  readonly variables: readonly string[]
  /** Without the variables' names, so that `:org.example` and `:team.example` are one. */
  readonly shape: string
  readonly #labels: readonly string[]
  readonly #siteHost: string | undefined

  constructor(
    readonly pattern: string,
    { origin }: Pick<Settings, 'origin'>,
  ) {
    this.#labels = pattern.split('.')
    this.variables = this.#labels.flatMap((label) => (label.startsWith(':') ? label.slice(1) : []))
    this.shape = pattern.replace(/:\w+/g, '*')
    this.#siteHost = origin && new URL(origin).hostname
  }

  /** The site's own host, such as `www.app.example`, is no tenant's. */
  match(host: string): Variables | undefined {
    const name = hostNameOf(host)
    const sent = name.split('.')
    if (sent.length !== this.#labels.length) return undefined
    if (name === this.#siteHost && this.variables.length > 0) return undefined
    const values: Record<string, string> = {}
    for (const [index, label] of this.#labels.entries()) {
      const value = sent[index] ?? ''
      if (label.startsWith(':') && LABEL.test(value)) values[label.slice(1)] = value
      else if (label !== value || !LABEL.test(value)) return undefined
    }
    return values
  }

  /** The host name for a link. A value such as `other.example/` would lead to another site. */
  fill(values: Readonly<Record<string, unknown>>): string {
    const name = this.pattern.replace(/:(\w+)/g, (_, variable: string) => String(values[variable]))
    if (!name.includes(':') && this.match(name)) return name.toLowerCase()
    throw new FrontError(
      'FC_URL_INCOMPLETE',
      `${JSON.stringify(name)} is no host of ${this.pattern}. A variable there takes letters, digits and hyphens, and must not give the host of the config's "origin".`,
    )
  }
}
