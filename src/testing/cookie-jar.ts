import { parseSetCookie } from 'cookie'

interface Cookie {
  name: string
  /** As it was sent. */
  value: string
  path: string
  expiresAt: number
  /** The one host that gets it, or with a dot in front a host and all below it. Undefined for any host. */
  domain: string | undefined
}

/** Where no `host` is given, all hosts share their cookies. */
export class CookieJar {
  readonly #cookies = new Map<string, Cookie>()

  store(lines: readonly string[], host?: string): void {
    for (const line of lines) {
      const cookie = parseSetCookie(line, { decode: (text) => text })
      const { name, value = '', path = '/', maxAge, expires } = cookie
      const expiresAt = maxAge === undefined ? (expires?.getTime() ?? Infinity) : Date.now() + maxAge * 1000
      const domain = host && cookie.domain ? cookie.domain.toLowerCase().replace(/^\.?/, '.') : host
      this.#cookies.set(`${domain} ${name}`, {
        name,
        value,
        path: path.replace(/\/?$/, '/'),
        expiresAt,
        domain,
      })
    }
  }

  /** Of the cookies by this name, those whose value passes the test. */
  delete(name: string, test: (value: string) => boolean): void {
    for (const [key, cookie] of this.#cookies) {
      if (cookie.name === name && test(cookie.value)) this.#cookies.delete(key)
    }
  }

  headerFor({ pathname }: URL, host?: string): string {
    const isForHost = ({ domain }: Cookie) =>
      domain?.startsWith('.') ? `.${host}`.endsWith(domain) : domain === host
    const live = [...this.#cookies.values()].filter(
      (cookie) =>
        cookie.expiresAt > Date.now() && `${pathname}/`.startsWith(cookie.path) && isForHost(cookie),
    )
    return live.map(({ name, value }) => `${name}=${value}`).join('; ')
  }
}
