import { parseSetCookie } from 'cookie'

export class CookieJar {
  /** Values as they were sent, by name. */
  readonly #cookies = new Map<string, { value: string; path: string; expiresAt: number }>()

  store(lines: readonly string[]): void {
    for (const line of lines) {
      const {
        name,
        value = '',
        path = '/',
        maxAge,
        expires,
      } = parseSetCookie(line, { decode: (text) => text })
      const expiresAt = maxAge === undefined ? (expires?.getTime() ?? Infinity) : Date.now() + maxAge * 1000
      this.#cookies.set(name, { value, path: path.replace(/\/?$/, '/'), expiresAt })
    }
  }

  get(name: string): string | undefined {
    return this.#cookies.get(name)?.value
  }

  delete(name: string): void {
    this.#cookies.delete(name)
  }

  headerFor({ pathname }: URL): string {
    const live = [...this.#cookies].filter(
      ([, { path, expiresAt }]) => expiresAt > Date.now() && `${pathname}/`.startsWith(path),
    )
    return live.map(([name, { value }]) => `${name}=${value}`).join('; ')
  }
}
