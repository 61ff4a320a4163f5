import { validateHeaderName, validateHeaderValue } from 'node:http'
import { serialize } from 'cookie'
import type { FrontRequest } from '../api/context.js'
import type { Cookie, ResponseHeaders } from '../api/outcomes.js'
import { toList } from '../base/values.js'

/** The sets of headers in which a value is not ASCII. */
const withLatin1 = new WeakSet<ResponseHeaders>()

/** Copies an application's headers into `target`. A bad one throws here, while it can still become a clean 500. */
export function checkedHeaders(given: ResponseHeaders, target: ResponseHeaders): ResponseHeaders {
  for (const name in given) {
    const value = given[name]
    const key = name.toLowerCase()
    // How a body is framed is for the server to say.
    if (value === undefined || key === 'transfer-encoding') continue
    validateHeaderName(name)
    for (const line of toList(value)) {
      validateHeaderValue(name, line)
      if (/[\x80-\xff]/.test(line)) withLatin1.add(target)
    }
    target[key] = key === 'set-cookie' ? [...toList(target[key]), ...toList(value)] : value
  }
  return target
}

/** Node.js writes such headers in the encoding of a text that follows them, and in Latin-1 only before bytes. */
export function hasLatin1(headers: ResponseHeaders): boolean {
  return withLatin1.has(headers)
}

/** Joins two lists of header names, each name once. */
export function withVary(vary: ResponseHeaders[string], more: ResponseHeaders[string]): string {
  const names = [...toList(vary), ...toList(more)].flatMap((line) => line.split(/\s*,\s*/))
  const lowerCase = names.map((name) => name.toLowerCase())
  return names.filter((name, index) => lowerCase.indexOf(name.toLowerCase()) === index).join(', ')
}

export function setCookie(
  request: FrontRequest,
  headers: ResponseHeaders,
  name: string,
  given: string | Cookie | null,
): void {
  const cookie: Cookie = typeof given === 'string' ? { value: given } : (given ?? { value: '', maxAge: 0 })
  // A browser drops a cookie whose attributes are not what its name or `SameSite=None` asks for.
  const needsRootPath = /^__Host-/i.test(name)
  const needsSecure = /^__(Host|Secure)-/i.test(name) || cookie.sameSite === 'none'
  const {
    value,
    path = needsRootPath ? '/' : request.basePath || '/',
    httpOnly = true,
    sameSite = 'lax',
    secure = request.secure || needsSecure,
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
