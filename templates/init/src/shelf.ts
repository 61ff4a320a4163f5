export interface Book {
  title: string
  author: string
  price: number
}

export class Shelf {
  constructor(
    private readonly books: Book[] = [
      { title: 'Illuminati', author: 'Wilson, Robert Anton & Shea, Robert', price: 9.99 },
      { title: 'Patterns of Enterprise Application Architecture', author: 'Fowler, Martin', price: 27.88 },
      { title: 'Invisible Cities', author: 'Calvino, Italo', price: 14.5 },
      { title: 'The Left Hand of Darkness', author: 'Le Guin, Ursula K.', price: 11 },
      { title: 'Frankenstein', author: 'Shelley, Mary', price: 6.95 },
    ],
  ) {}

  findByTitle(part: string): Book[] {
    return this.books.filter((book) => book.title.toLowerCase().includes(part.toLowerCase()))
  }
}
