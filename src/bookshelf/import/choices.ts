import { z } from 'zod'
import { isEncoding } from './encodings.js'
import { CHOOSABLE, type Field, ROWS_SEARCHED } from './headings.js'

const column = z.string().max(200).optional().describe("A heading, a column's number from 1, or `none`")

const columns = Object.fromEntries(CHOOSABLE.map((field) => [field, column])) as Record<Field, typeof column>

/** What the user says about a file. Where that is blank, the file decides. */
export const importChoices = z.object({
  encoding: z
    .string()
    .refine((name) => name === '' || isEncoding(name), 'invalid.encoding')
    .optional(),
  sheet: z.string().max(200).optional().describe("The name of a workbook's sheet"),
  headerRow: z.int().min(1).max(ROWS_SEARCHED).optional().describe("The number of the header's row"),
  columns: z.object(columns).optional(),
  noHeader: z.boolean().optional().describe('The first row is a book'),
})

export type Choices = z.output<typeof importChoices>
