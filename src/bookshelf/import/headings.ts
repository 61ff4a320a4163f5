/** What the columns are called in other programs' exports, and in lists of six languages. */
import { fold } from '../keys.js'

export const FIELDS = ['title', 'author', 'price', 'year', 'isbn'] as const
export type Field = (typeof FIELDS)[number]

/** The columns that may hold each thing, the most wanted first. */
export type Columns = Record<Field | 'givenName' | 'itemType', number[]>

/** As `spelled` gives them. */
const HEADINGS = {
  title: `title booktitle titles titulo titulolibro titulolivro tituloobra titre titrelivre titreouvrage titel buchtitel
    titolo titololibro titoloopera originaltitle titulooriginal titreoriginal originaltitel titolooriginale`,
  // "Book" may well number the books, so these count only where no heading above is there.
  book: 'bookname nombrelibro nomelivro nomlivre book libro livre livro buch obra ouvrage opera',
  author: `author authors authorname authornames primaryauthor authortext creators creator writer writtenby autor autores
    autora autoraes autoria nombreautor nomeautor auteur auteurs auteure autrice auteurautrice ecrivain autorin
    autorinnen autoren verfasser verfasserin autore autori autorei autorerice autoretrice secondaryauthor`,
  sortedAuthor: 'authorsort',
  surname: `lastname surname authorlast authorlastname authorsurname apellido apellidos apellidoautor apellidosautor
    nomauteur nachname nachnameautor autornachname cognome cognomeautore sobrenome`,
  givenName:
    'firstname givenname authorfirst authorfirstname prenom prenomauteur vorname vornameautor autorvorname',
  price: `price listprice purchaseprice pricepaid precio pvp precioventa prix prixachat prixttc preis kaufpreis ladenpreis
    prezzo prezzocopertina preco precocapa`,
  year: `year originalpublicationyear firstpublishyear firstpublished publicationyear yearpublication yearpublished
    publishedyear pubyear published pubdate publishdate publicationdate publisheddate datepublished datepublication
    ano anio anopublicacion anoedicion fechapublicacion annee anneepublication anneeparution anneeedition dateparution
    parution jahr erscheinungsjahr erscheinungsdatum erschienen anno annopubblicazione annoedizione datapubblicazione
    anopublicacao anoedicao anolancamento datapublicacao`,
  date: 'date fecha datum data',
  isbn: `isbn isbn10 isbn13 isbnnumber isbnno isbnnr isbnnummer numeroisbn nisbn codeisbn codigoisbn codiceisbn isbns
    isbnuid isbnean eanisbn eanisbn13 upcisbn10 ean ean13 identifiers`,
}
const FILLERS = new Set(
  'of the de del dell du d l la do da di in en em eur euro euros usd gbp chf brl'.split(' '),
)

/** `Price (€)`, `PRICE` and `price_in_eur` are one heading, and so are `Año de publicación` and `ano publicacion`. */
export function spelled(heading: string): string {
  const words = fold(heading.replace(/\(.*\)|\[.*\]|['’]s\b/g, '')).split(/[^a-z\d]+/)
  return words.filter((word) => !FILLERS.has(word)).join('')
}

export const isBareDate = (heading: string) => HEADINGS.date.split(' ').includes(spelled(heading))

export function columnsUnder(headings: string[]): Columns {
  const spellings = headings.map(spelled)
  const find = (names: string) =>
    names
      .split(/\s+/)
      .map((name) => spellings.indexOf(name))
      .filter((column) => column >= 0)
  const firstOf = (...lists: number[][]) => lists.find((columns) => columns.length > 0) ?? []

  // Zotero and Libib list more than books. Elsewhere, "Editor" is as likely to be the publisher.
  const itemType = find('key creators').length > 0 ? find('itemtype') : []
  const editor = itemType.length > 0 ? find('editor') : []
  const [author, givenName] = [find(HEADINGS.author), find(HEADINGS.givenName)]
  const surname = firstOf(find(HEADINGS.surname), givenName.length > 0 ? find('nom name') : [])
  const isNameWhole = author.length > 0 && surname.length > 0
  return {
    title: firstOf(
      find(HEADINGS.title),
      find(HEADINGS.book),
      author.length > 0 ? find('name nombre nom nome') : [],
    ),
    author: [...firstOf(author, surname, find(HEADINGS.sortedAuthor)), ...editor],
    givenName: isNameWhole ? [] : firstOf(givenName, surname.length > 0 ? find('nombre nome') : []),
    price: find(HEADINGS.price),
    year: firstOf(find(HEADINGS.year), find(HEADINGS.date)),
    isbn: find(HEADINGS.isbn),
    itemType,
  }
}
