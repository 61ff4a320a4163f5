import { z } from 'zod'
import { isEncoding } from './encodings.js'

const column = z.string().max(200).optional().describe("A heading, a column's number from 1, or `none`")

/** What the user says about a file. Where that is blank, the file decides. */
export const importChoices = z.object({
  encoding: z
    .string()
    .refine((name) => name === '' || isEncoding(name), 'invalid.encoding')
    .optional(),
  columns: z.object({ title: column, author: column, price: column, year: column, isbn: column }).optional(),
  noHeader: z.boolean().optional().describe('The first row is a book'),
})

export type Choices = z.output<typeof importChoices>
