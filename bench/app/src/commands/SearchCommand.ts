import { Titled } from './Titled.js'

export default class SearchCommand extends Titled {
  async process() {
    return this.forward('results', {
      title: 'Search',
      q: this.input.title,
      books: this.services.catalogue.books,
    })
  }
}
