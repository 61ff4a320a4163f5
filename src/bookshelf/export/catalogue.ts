import type { Book } from '../book.js'
import type { SearchTerms } from '../search/terms.js'

/** The model that ExportCommand forwards. */
export interface Catalogue {
  total: number
  /** What chose these books. */
  terms: SearchTerms
  batches: AsyncIterable<Book[]>
}
