import type { FrontRequest } from '../api/context.js'

/** A quoted value, as in `no-cache="a, b"`, may hold commas. */
const DIRECTIVE = /(?:[^,"\s]|"[^"]*")+/g

/** Only without an argument: `private="x-user"` lets a shared cache keep all but that header. */
export function hasDirective(policy: string, name: string): boolean {
  return policy.toLowerCase().match(DIRECTIVE)?.includes(name) ?? false
}

/** Whether the answer becomes a page in a browser's history. Over plain HTTP, only the second header tells. */
export function isNavigation({ headers }: FrontRequest): boolean {
  return headers['sec-fetch-dest'] === 'document' || headers['upgrade-insecure-requests'] !== undefined
}

export function madePrivate(policy: string): string {
  const rest = policy.match(DIRECTIVE)?.filter((directive) => !/^(public|private|s-maxage)/i.test(directive))
  return ['private', ...(rest ?? [])].join(', ')
}
