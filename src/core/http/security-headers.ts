import type { Settings } from '../api/config.js'

const DEFAULTS = {
  'content-security-policy':
    "default-src 'self'; base-uri 'none'; object-src 'none'; form-action 'self'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cross-origin-opener-policy': 'same-origin',
  'strict-transport-security': 'max-age=15552000',
}

export function securityHeadersOf(
  setting: Settings['securityHeaders'],
): Record<'http' | 'https', Record<string, string>> {
  const changes = Object.entries(setting).map(([name, value]) => [name.toLowerCase(), value] as const)
  const all = setting === false ? [] : Object.entries({ ...DEFAULTS, ...Object.fromEntries(changes) })
  const https = all.filter((header): header is [string, string] => Boolean(header[1]))
  return {
    https: Object.fromEntries(https),
    http: Object.fromEntries(https.filter(([name]) => name !== 'strict-transport-security')),
  }
}
