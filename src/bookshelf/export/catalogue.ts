import type { Book } from '../book.js'
import type { SearchTerms, Sort } from '../search/terms.js'

/** The model that ExportCommand forwards. */
export interface Catalogue {
  total: number
  /** What chose these books. */
  terms: SearchTerms
  sort: Sort | 'oldest'
  batches: AsyncIterable<Book[]>
}
