/** Chromium applies `form-action` to each redirect that follows a form, as from the sign-in to a tenant's host. */
import type { ResponseHeaders } from '../api/outcomes.js'

const CSP = 'content-security-policy'

/** `shapes` are host names with `*` for a variable. A policy that names other sources is the application's, and stays. */
export function allowFormsTo(headers: ResponseHeaders, shapes: readonly string[]): void {
  const policy = headers[CSP]
  if (typeof policy !== 'string') return
  // A source may have a wildcard only in front.
  const sources = shapes.map((shape) => ` ${shape.replace(/^.*\*/, '*')}:*`).join('')
  headers[CSP] = policy.replace(/form-action 'self'(?=;|$)/, `$&${sources}`)
}

/** The policy as it was before `allowFormsTo`. */
export function withoutFormHosts(policy: string): string {
  return policy.replace(/(form-action 'self')( \S+:\*)+(?=;|$)/, '$1')
}
