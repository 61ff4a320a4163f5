// Each does only what this page needs.
import { createHash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { stringify } from 'node:querystring'
import { marked } from '../../../src/bookshelf/search/marks.ts'
import { sortOf } from '../../../src/bookshelf/search/terms.ts'
import { PUBLIC } from '../work.js'

const fingerprintOf = (file) =>
  createHash('sha256')
    .update(readFileSync(`${PUBLIC}/${file}`))
    .digest('base64url')
    .slice(0, 22)
const ASSETS = new Map(readdirSync(PUBLIC).map((file) => [`/${file}`, `/${file}?v=${fingerprintOf(file)}`]))

const ADDRESSES = {
  Home: () => '/',
  Search: () => '/search',
  Suggest: () => '/suggest',
  AddBook: () => '/add-book',
  Login: () => '/login',
  ShowBook: ({ id }) => `/books/${id}`,
  Cover: ({ id, v }) => `/books/${id}/cover?v=${v}`,
  Export: ({ sort, ...own }, { q, title, author, by }) =>
    `/export?${stringify({ q, title, author, by, ...own, sort })}`,
}

const condition = (holds) =>
  function (one, other, ...rest) {
    const { fn, inverse } = rest.pop()
    const result = holds(one, other, rest[0])
    return fn ? (result ? fn : inverse)(this) : result
  }

export const helpers = {
  marked,
  sortOf,
  tint: (id) => id % 8,
  asset: (name) => ASSETS.get(name),
  urlFor: (name, second, third) => ADDRESSES[name]((third ?? second).hash, third && second),
  currentUrl: ({ hash, data }) => `/search?${stringify({ ...data.page.request.query, ...hash })}`,
  t: (key, { hash, data }) => data.page.language.translate(key, hash),
  formatNumber: (price, { data }) => data.page.language.prices.format(price),
  eq: condition((one, other) => one === other),
  ne: condition((one, other) => one !== other),
  lt: condition((one, other) => one < other),
  gt: condition((one, other) => one > other),
  or: condition((one, other, third) => Boolean(one || other || third)),
  contentFor(name, { fn, data }) {
    data.page[name] = fn(this)
    return ''
  },
  yieldContent: (name, { data }) => ({ toHTML: () => data.page[name] ?? '' }),
}
