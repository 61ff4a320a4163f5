import { validateHeaderName, validateHeaderValue } from 'node:http'
import { serialize } from 'cookie'
import type { FrontRequest } from '../api/context.js'
import type { Cookie, ResponseHeaders } from '../api/outcomes.js'
import { toList } from '../base/values.js'

/** Copies an application's headers into `target`. A bad one throws here, while it can still become a clean 500. */
export function checkedHeaders(given: ResponseHeaders, target: ResponseHeaders): ResponseHeaders {
  for (const name in given) {
    const value = given[name]
    const key = name.toLowerCase()
    if (value === undefined) continue
    validateHeaderName(name)
    for (const line of toList(value)) validateHeaderValue(name, line)
    target[key] = key === 'set-cookie' ? [...toList(target[key]), ...toList(value)] : value
  }
  return target
}

export function setCookie(
  request: FrontRequest,
  headers: ResponseHeaders,
  name: string,
  given: string | Cookie | null,
): void {
  const cookie: Cookie = typeof given === 'string' ? { value: given } : (given ?? { value: '', maxAge: 0 })
  const {
    value,
    path = request.basePath || '/',
    httpOnly = true,
    sameSite = 'lax',
    secure = request.secure,
  } = cookie
  const line = serialize(name, value, { ...cookie, path, httpOnly, sameSite, secure })
  headers['set-cookie'] = [...toList(headers['set-cookie']), line]
}

export function isStatus(status: number): boolean {
  return Number.isInteger(status) && status >= 200 && status <= 599
}

export function isText(type: string): boolean {
  return /^text\/|^[^;]*(json|xml|javascript)\b/.test(type) && !type.includes('openxml')
}

export function withCharset(type: string): string {
  return isText(type) && !type.includes('charset') ? `${type}; charset=utf-8` : type
}

/** Browsers read a backslash as a slash and skip tabs and line breaks, so `/\host` leaves the site as `//host` does. */
export function isLocalPath(address: string): boolean {
  return /^\/(?![\t\n\r]*[/\\])/.test(address)
}
