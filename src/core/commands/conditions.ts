/** The `when` option: what tells commands on one path apart. */
import { isDeepStrictEqual } from 'node:util'
import type { FrontRequest, Query } from '../api/context.js'
import { toList } from '../base/values.js'
import type { Command } from './command.js'

type Expectations = Record<string, string | boolean>

/** Sorts by the number of parameters and headers that are stated, then by `consumes`, then by `produces`. */
export function mostSpecificFirst(
  { options: { when: a = {} } }: Command,
  { options: { when: b = {} } }: Command,
): number {
  const stated = ({ params = {}, headers = {} }: typeof a) =>
    Object.keys(params).length + Object.keys(headers).length
  const whoHas = (condition: 'consumes' | 'produces') =>
    Number(Boolean(b[condition])) - Number(Boolean(a[condition]))
  return stated(b) - stated(a) || whoHas('consumes') || whoHas('produces')
}

export function indistinguishable(
  { options: { when: a = {} } }: Command,
  { options: { when: b = {} } }: Command,
): boolean {
  const overlap = (first: readonly string[], second: readonly string[]) =>
    first.length + second.length === 0 || first.some((type) => second.includes(type))
  return (
    isDeepStrictEqual(a.params ?? {}, b.params ?? {}) &&
    isDeepStrictEqual(lowerCaseKeys(a.headers), lowerCaseKeys(b.headers)) &&
    overlap(toList(a.consumes), toList(b.consumes)) &&
    overlap(toList(a.produces), toList(b.produces))
  )
}

export function meetsParamsAndHeaders(
  { options: { when } }: Command,
  request: Pick<FrontRequest, 'query' | 'headers'>,
): boolean {
  return meets(when?.params ?? {}, request.query) && meets(lowerCaseKeys(when?.headers), request.headers)
}

export function consumes(
  { options: { when } }: Command,
  { method, contentType = '' }: FrontRequest,
): boolean {
  if (!when?.consumes || method === 'GET' || method === 'HEAD') return true
  return toList(when.consumes).some(
    (type) =>
      type === contentType ||
      type === '*/*' ||
      (type.endsWith('/*') && contentType.startsWith(type.slice(0, -1))),
  )
}

function meets(expected: Expectations, actual: Query): boolean {
  return Object.entries(expected).every(([name, value]) =>
    typeof value === 'boolean' ? (actual[name] !== undefined) === value : actual[name] === value,
  )
}

function lowerCaseKeys(expected: Expectations = {}): Expectations {
  return Object.fromEntries(Object.entries(expected).map(([name, value]) => [name.toLowerCase(), value]))
}
