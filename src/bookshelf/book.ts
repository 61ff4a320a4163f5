import { z } from 'zod'
import { imageTypeOf } from './image.js'
import { isIsbn, plainIsbn } from './isbn.js'

export const LIMITS = {
  title: 500,
  author: 1000,
  price: 1_000_000,
  firstYear: -4000,
  lastYear: 2100,
  cover: 5 * 1024 * 1024,
}

/** One line of text. PostgreSQL could not store a NUL, nor either database half a surrogate pair. */
export const line = (max: number) =>
  z
    .string()
    .trim()
    .max(max)
    .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'invalid.line')
    .refine((text) => text === '' || isVisible(text), 'front.required')

/** Not only spaces, joiners and fillers, which would make a link that nobody can see. */
export const isVisible = (text: string) => /[^\s\p{Cf}\p{Default_Ignorable_Code_Point}\u2800]/u.test(text)

export const bookId = z
  .int()
  .min(1)
  .max(2 ** 31 - 1)

/** What the add and edit forms, and the API, take. A message is a key in `locales/`. */
export const bookInput = z.object({
  title: line(LIMITS.title).min(1),
  author: line(LIMITS.author).min(1),
  price: z
    .number()
    .min(0, 'invalid.price')
    .max(LIMITS.price, 'invalid.price')
    .multipleOf(0.01, 'invalid.price')
    .nullish(),
  year: z
    .int('invalid.year')
    .min(LIMITS.firstYear, 'invalid.year')
    .max(LIMITS.lastYear, 'invalid.year')
    .nullish(),
  isbn: z.string().overwrite(plainIsbn).refine(isIsbn, 'invalid.isbn').nullish(),
  cover: z.file().refine(imageTypeOf, 'invalid.cover').optional(),
})

export const NO_COVER = 'none'

export const bookEdit = bookInput.extend({
  author: line(LIMITS.author),
  version: bookId.optional(),
  removeCover: z.boolean().default(false),
  shownCover: z
    .string()
    .max(100)
    .optional()
    .describe('For the edit form alone: the `coverTag` that it showed'),
})

export const bookOutput = z.object({
  id: z.int(),
  title: z.string(),
  author: z.string(),
  price: z.number().nullable(),
  year: z.int().nullable(),
  isbn: z.string().nullable(),
  /** Counts the edits. An edit that names an older one is refused. */
  version: z.int(),
  /** Changes with the cover. Null where there is none. */
  coverTag: z.string().nullable(),
})

export type BookInput = z.output<typeof bookInput>
export type BookEdit = z.output<typeof bookEdit>
export type Book = z.output<typeof bookOutput>
