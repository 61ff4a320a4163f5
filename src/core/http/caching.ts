import type { FrontRequest } from '../api/context.js'
import type { ResponseHeaders } from '../api/outcomes.js'

export function isFresh({ headers }: FrontRequest, validators: ResponseHeaders): boolean {
  const tags = headers['if-none-match']
  if (tags === undefined) {
    return Date.parse(String(validators['last-modified'])) <= Date.parse(headers['if-modified-since'] ?? '')
  }
  const opaque = (tag: string) => tag.trim().replace(/^W\//, '')
  const { etag } = validators
  return (
    typeof etag === 'string' &&
    tags.split(',').some((tag) => tag.trim() === '*' || opaque(tag) === opaque(etag))
  )
}

export function madePrivate(policy: string): string {
  const rest = policy.split(/\s*,\s*/).filter((directive) => !/^(public|private|s-maxage)/i.test(directive))
  return ['private', ...rest].join(', ')
}
