import type { ResponseHeaders } from '../api/outcomes.js'
import { toList } from '../base/values.js'

const POLICIES = ['content-security-policy', 'content-security-policy-report-only']

/** Lets the response's policies allow the scripts and styles that carry the nonce. */
export function allowNonce(headers: ResponseHeaders, nonce: string): void {
  for (const name of POLICIES) {
    const policy = headers[name]
    if (policy) headers[name] = withNonce(policy, nonce)
  }
}

export function withNonce(header: string | string[], nonce: string): string {
  return toList(header)
    .flatMap((line) => line.split(','))
    .map((policy) => withSource(policy, `'nonce-${nonce}'`))
    .join(', ')
}

function withSource(policy: string, source: string): string {
  const directives = new Map<string, string[]>()
  for (const directive of policy.split(';')) {
    const [name = '', ...sources] = directive.trim().split(/\s+/)
    // Of two with one name, a browser heeds the first.
    if (name && !directives.has(name.toLowerCase())) directives.set(name.toLowerCase(), sources)
  }
  for (const name of ['script-src', 'style-src', 'script-src-elem', 'style-src-elem']) {
    const sources =
      directives.get(name) ?? (name.endsWith('-elem') ? undefined : directives.get('default-src'))
    if (!sources || allowsAllInline(sources)) continue
    directives.set(name, [...sources.filter((one) => one !== "'none'"), source])
  }
  return [...directives].map(([name, sources]) => [name, ...sources].join(' ')).join('; ')
}

/** A nonce would turn `'unsafe-inline'` off, and with it whatever else the page has inline. */
function allowsAllInline(sources: readonly string[]): boolean {
  return (
    sources.includes("'unsafe-inline'") && !sources.some((one) => /^'(nonce-|sha\d|strict-dynamic)/.test(one))
  )
}
