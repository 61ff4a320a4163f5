import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { bookId } from '../bookshelf/book.js'
import { notFound } from '../bookshelf/not-found.js'

/** The base of the commands that are about one book. Its name does not end in "Command", so it is none itself. */
export const BookPage = FrontCommand.with({
  input: z.object({ id: bookId }),
  load: async ({ input, services }) => (await services.shelf.find(input.id)) ?? notFound('error.noBook'),
})
