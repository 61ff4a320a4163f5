/**
 * What the columns are called in other programs' exports, and in people's own lists. No list of languages is ever whole,
 * so add none: offers.ts finds further columns by what they hold, and the user chooses.
 */
import { fold } from '../keys.js'
import { decode } from './encodings.js'

/** How far down a header may stand. */
export const ROWS_SEARCHED = 100

/** What a book has. */
export const FIELDS = ['title', 'author', 'price', 'year', 'isbn'] as const
/** What a list may keep in columns of their own, and a book has within its title or its author. */
export const PARTS = ['subtitle', 'givenName', 'particle'] as const
/** What a column can be chosen for. */
export const CHOOSABLE = [...FIELDS, ...PARTS]
export type Field = (typeof CHOOSABLE)[number]

/** The columns that may hold each thing, the most wanted first. */
export type Columns = Record<Field | 'secondSurname' | 'volume' | 'itemType', number[]>

/** Headings whose language tells which legacy encoding a file is in. */
const BY_ENCODING = [
  {
    encodings: ['windows-1250'],
    title: 'nazev nazevknihy nazov nazovknihy tytul tytulksiazki cim konyvcime naslov titlu',
    author: 'szerzo autorzy avtor spisovatel',
    year: 'rok rokvydani rokvydania rokwydania kiadaseve godina',
  },
  {
    encodings: ['windows-1251', 'koi8-r'],
    title: 'название заглавие назва',
    author: 'автор авторы',
    year: 'год годиздания рік',
  },
  { encodings: ['windows-1253'], title: 'τιτλοσ', author: 'συγγραφεασ', year: 'ετοσ' },
  { encodings: ['windows-1254'], title: 'kitapadi baslik', author: 'yazar', year: 'yil basimyili' },
]
const further = (field: 'title' | 'author' | 'year') => BY_ENCODING.map((names) => names[field]).join(' ')

/** As `spelled` gives them. */
const HEADINGS = {
  title: `title booktitle titles titulo titulolibro titulolivro tituloobra titre titrelivre titreouvrage titel buchtitel
    titolo titololibro titoloopera originaltitle titulooriginal titreoriginal originaltitel titolooriginale
    titul tittel ${further('title')}`,
  // "Book" may well number the books, so these count only where no heading above is there.
  book: 'bookname nombrelibro nomelivro nomlivre book libro livre livro buch obra ouvrage opera',
  subtitle: 'subtitle subtitulo soustitre untertitel sottotitolo',
  author: `author authors authorname authornames primaryauthor authortext creators creator writer writtenby autor autores
    autora autoraes autoria nombreautor nomeautor auteur auteurs auteure autrice auteurautrice ecrivain autorin
    autorinnen autoren verfasser verfasserin autore autori autorei autorerice autoretrice secondaryauthor
    authordetails forfatter forfattare ${further('author')}`,
  sortedAuthor: 'authorsort',
  surname: `lastname surname authorlast authorlastname authorsurname apellido apellidos apellidoautor apellidosautor
    nomauteur nachname nachnameautor autornachname cognome cognomeautore sobrenome primerapellido apellido1 prijmeni nazwisko`,
  secondSurname: 'segundoapellido apellido2',
  givenName:
    'firstname givenname authorfirst authorfirstname prenom prenomauteur vorname vornameautor autorvorname jmeno imie',
  // A middle name stands in the same place as a particle.
  particle: `middlename middle middleinitial authormiddle authormiddlename segundonombre particle particule particula
    namenszusatz tussenvoegsel`,
  volume:
    'volume vol volumen volumenumber volumeno volno tome numerotome ntome tomo tom band bd bandnr dil svazek том',
  price: `price listprice purchaseprice pricepaid precio pvp precioventa prix prixachat prixttc preis kaufpreis ladenpreis
    prezzo prezzocopertina preco precocapa cena цена`,
  year: `year originalpublicationyear firstpublishyear firstpublished publicationyear yearpublication yearpublished
    publishedyear pubyear published pubdate publishdate publicationdate publisheddate datepublished datepublication
    ano anio anopublicacion anoedicion fechapublicacion annee anneepublication anneeparution anneeedition dateparution
    parution jahr erscheinungsjahr erscheinungsdatum erschienen anno annopubblicazione annoedizione datapubblicazione
    anopublicacao anoedicao anolancamento datapublicacao releasedate releaseyear released ${further('year')}`,
  date: 'date fecha datum data',
  // Beside one of these, a list is a reader's diary, and its bare date is that of reading.
  diary: `rating myrating stars starrating score myscore grade verdict read finished status valoracion puntuacion
    calificacion estrellas nota leido note manote etoiles avis lu bewertung sterne gelesen voto stelle valutazione letto
    avaliacao estrelas lido hodnoceni ocena`,
  // LibraryThing has both a rating and a bare date of publication.
  dateOfReading: 'dateread datefinished primaryauthor',
  isbn: `isbn isbn10 isbn13 isbnnumber isbnno isbnnr isbnnummer numeroisbn nisbn codeisbn codigoisbn codiceisbn isbns
    isbnuid isbnean eanisbn eanisbn13 upcisbn10 ean ean13 identifiers`,
}
const MAX_HEADING_LENGTH = 100
/** Other brackets only explain a heading, but "Year (read)" is not the book's year. */
const OF_THE_READER =
  /[([].*\b(read|finished|added|bought|acquired|lu|lecture|leido|lectura|gelesen|letto|lido)\b/
const FILLERS = new Set(
  'of the de del dell du d l la do da di in en em eur euro euros usd gbp chf brl'.split(' '),
)

/** `Price (€)`, `PRICE` and `price_in_eur` are one heading, and so are `Año de publicación` and `ano publicacion`. */
export function spelled(heading: string): string {
  if (heading.length > MAX_HEADING_LENGTH) return ''
  const plain = fold(heading)
  const bare = plain.replace(OF_THE_READER.test(plain) ? /'s\b/g : /\(.*\)|\[.*\]|'s\b/g, '')
  const words = bare.split(/[^a-z\d\p{sc=Cyrillic}\p{sc=Greek}]+/u)
  return words.filter((word) => !FILLERS.has(word)).join('')
}

export const isBareDate = (heading: string) => HEADINGS.date.split(' ').includes(spelled(heading))

export const namesPartOfName = (heading: string, part: 'givenName' | 'particle') =>
  HEADINGS[part].split(/\s+/).includes(spelled(heading))

/** `cells` are a header's bytes, as Latin-1. */
export function encodingOfHeadings(cells: string[]): string | undefined {
  for (const { encodings, ...fields } of BY_ENCODING) {
    const names = Object.values(fields).join(' ').split(' ')
    const encoding = encodings.find((each) =>
      cells.some((cell) => names.includes(spelled(decode(Buffer.from(cell, 'latin1'), each).text))),
    )
    if (encoding) return encoding
  }
  return undefined
}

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
  const isInParts = !isNameWhole && surname.length + givenName.length > 0
  const isDiary = find(HEADINGS.diary).length > 0 && find(HEADINGS.dateOfReading).length === 0
  return {
    title: firstOf(
      find(HEADINGS.title),
      find(HEADINGS.book),
      author.length > 0 ? find('name nombre nom nome') : [],
    ),
    subtitle: find(HEADINGS.subtitle),
    author: [...firstOf(author, surname, find(HEADINGS.sortedAuthor)), ...editor],
    secondSurname: isInParts ? find(HEADINGS.secondSurname) : [],
    givenName: isNameWhole ? [] : firstOf(givenName, surname.length > 0 ? find('nombre nome') : []),
    particle: isInParts ? find(HEADINGS.particle) : [],
    volume: find(HEADINGS.volume),
    price: find(HEADINGS.price),
    year: firstOf(find(HEADINGS.year), isDiary ? [] : find(HEADINGS.date)),
    isbn: find(HEADINGS.isbn),
    itemType,
  }
}
