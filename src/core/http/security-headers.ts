import type { Settings } from '../api/config.js'

type Setting = Settings['securityHeaders']
type Directives = Record<string, string | boolean>

const CSP = 'content-security-policy'

const DIRECTIVES = {
  'default-src': "'self'",
  'base-uri': "'none'",
  'object-src': "'none'",
  'form-action': "'self'",
  'frame-ancestors': "'none'",
}

const DEFAULTS = {
  [CSP]: policyOf({}),
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cross-origin-opener-policy': 'same-origin',
  'strict-transport-security': 'max-age=15552000',
}

export function securityHeadersOf(setting: Setting): Record<'http' | 'https', Record<string, string>> {
  const changes = changesOf(setting)
  const all = setting === false ? [] : Object.entries({ ...defaultsBeside(changes), ...changes })
  const https = all.filter((header): header is [string, string] => Boolean(header[1]))
  return {
    https: Object.fromEntries(https),
    http: Object.fromEntries(https.filter(([name]) => name !== 'strict-transport-security')),
  }
}

/** The headers that the config does not name. They give way to a host's own. */
export function untouchedDefaults(setting: Setting): Map<string, string> {
  const changes = changesOf(setting)
  return new Map(Object.entries(defaultsBeside(changes)).filter(([name]) => !(name in changes)))
}

/** The headers to which the config gives a value. They win over a host's own. */
export function namedHeaders(setting: Setting): string[] {
  return Object.entries(changesOf(setting)).flatMap(([name, value]) => (value ? name : []))
}

function changesOf(setting: Setting): Record<string, string | false> {
  return Object.fromEntries(
    Object.entries(setting || {}).map(([name, value]) => [
      name.toLowerCase(),
      typeof value === 'object' ? policyOf(value) : value,
    ]),
  )
}

function policyOf(changes: Directives): string {
  const directives: Directives = { ...DIRECTIVES, ...changes }
  return Object.entries(directives)
    .filter(([, value]) => value !== false)
    .map(([name, value]) => (value === true ? name : `${name} ${value}`.trim()))
    .join('; ')
}

/** Under `same-origin`, a browser sends a form to another site with `Origin: null`, which that site cannot trust. */
function defaultsBeside(changes: Record<string, string | false>): typeof DEFAULTS {
  const policy = changes[CSP] ?? DEFAULTS[CSP]
  const formsStayHome = /(^|;)\s*form-action\s+'(self|none)'\s*(;|$)/i.test(policy || '')
  return formsStayHome ? DEFAULTS : { ...DEFAULTS, 'referrer-policy': 'strict-origin-when-cross-origin' }
}
