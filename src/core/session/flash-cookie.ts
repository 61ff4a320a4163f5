/**
 * Back would show a page's flash message again, since the back/forward cache keeps the page as it was. A `no-store` page
 * leaves that cache when a cookie changes. So a page with a message sets one, and the next page removes it.
 */
import type { ResponseHeaders } from '../api/outcomes.js'
import { isNavigation } from '../http/caching.js'
import { setCookie } from '../http/headers.js'
import type { SessionContext } from './session.js'

const NAME = 'flash-shown'

export function updateFlashCookie(
  { request }: SessionContext,
  headers: ResponseHeaders,
  showsFlash: boolean,
): void {
  const isSet = request.headers.cookie?.includes(`${NAME}=`) ?? false
  if (!(showsFlash || isSet) || !isNavigation(request)) return
  // Chromium counts the changes, and begins below zero if a redirect to the page had set a cookie.
  setCookie(request, headers, NAME, { value: request.id })
  if (!showsFlash) setCookie(request, headers, NAME, null)
}
