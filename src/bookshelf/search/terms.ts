import { z } from 'zod'
import { LIMITS } from '../book.js'

const term = z.string().trim().max(200).default('')

export const searchTerms = z.object({
  q: term.describe('Words of the title and the author, or an ISBN'),
  title: term.describe('Any part of the title'),
  author: term.describe('Any part of the author'),
  by: z.string().trim().max(LIMITS.author).default('').describe("One person's whole name, in either order"),
})
export type SearchTerms = Partial<z.output<typeof searchTerms>>

export const SORTS = ['best', 'title', 'author', 'year', 'price', 'newest'] as const
export type Sort = (typeof SORTS)[number]

/** The order that a search's page shows. */
export function sortOf({ q, sort }: { q?: string; sort?: Sort } = {}): Sort {
  if (sort && sort !== 'best') return sort
  return q ? 'best' : 'title'
}
