import { books } from '../../support/books.js'

/** In TypeScript and outside the commands folder, as an application's services are. */
export class Catalogue {
  readonly books = books
  requests = 0
}
