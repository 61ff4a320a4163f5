import type { Db } from './connections.js'

/** The prices are examples. An ISBN is that of a common edition. */
export const STARTER_BOOKS: [title: string, author: string, year: number, cents: number, isbn: string][] = [
  ['Illuminati', 'Wilson, Robert Anton & Shea, Robert', 1975, 999, '0440539811'],
  ['Patterns of Enterprise Application Architecture', 'Fowler, Martin', 2002, 2788, '0321127420'],
  ['Pride and Prejudice', 'Austen, Jane', 1813, 699, '0679783261'],
  ['Frankenstein', 'Shelley, Mary', 1818, 649, '0141439475'],
  ['Moby-Dick', 'Melville, Herman', 1851, 899, '0142437247'],
  ['Madame Bovary', 'Flaubert, Gustave', 1857, 799, '0140449124'],
  ['Great Expectations', 'Dickens, Charles', 1861, 749, '0192833596'],
  ['Crime and Punishment', 'Dostoevsky, Fyodor', 1866, 949, '0143058142'],
  ['Middlemarch', 'Eliot, George', 1872, 999, '0451529170'],
  ['Anna Karenina', 'Tolstoy, Leo', 1878, 1099, '0143035002'],
  ['Don Quijote de la Mancha', 'Cervantes, Miguel de', 1605, 1450, '8420412147'],
  ['The Trial', 'Kafka, Franz', 1925, 850, '0805209999'],
  ['Mrs Dalloway', 'Woolf, Virginia', 1925, 799, '0151009988'],
  ['The Great Gatsby', 'Fitzgerald, F. Scott', 1925, 699, '0743273567'],
  ['The Hobbit', 'Tolkien, J. R. R.', 1937, 1099, '0618260307'],
  ["L'Étranger", 'Camus, Albert', 1942, 720, '2070360024'],
  ['Ficciones', 'Borges, Jorge Luis', 1944, 1195, '0802130305'],
  ['Nineteen Eighty-Four', 'Orwell, George', 1949, 899, '0451524934'],
  ['Pedro Páramo', 'Rulfo, Juan', 1955, 1050, '0802133908'],
  ['Things Fall Apart', 'Achebe, Chinua', 1958, 999, '0385474547'],
  ['To Kill a Mockingbird', 'Lee, Harper', 1960, 899, '0061120081'],
  ['Solaris', 'Lem, Stanisław', 1961, 999, '0156027607'],
  ['Dune', 'Herbert, Frank', 1965, 1099, '0340839937'],
  ['The Third Policeman', "O'Brien, Flann", 1967, 949, '156478214X'],
  ['The Name of the Rose', 'Eco, Umberto', 1980, 1199, '0156001314'],
  ["The Handmaid's Tale", 'Atwood, Margaret', 1985, 1049, '038549081X'],
  ['Beloved', 'Morrison, Toni', 1987, 1099, '1400033411'],
  ['The Mythical Man-Month', 'Brooks, Frederick P.', 1975, 2950, '0201835959'],
  ['The C Programming Language', 'Kernighan, Brian & Ritchie, Dennis', 1978, 4500, '0131103628'],
  ['Gödel, Escher, Bach', 'Hofstadter, Douglas', 1979, 2199, '0465026567'],
  ['A Brief History of Time', 'Hawking, Stephen', 1988, 1299, '0553380168'],
  ['Invisible Cities', 'Calvino, Italo', 1972, 999, '0156453800'],
  ['The Left Hand of Darkness', 'Le Guin, Ursula K.', 1969, 999, '0441478123'],
  ['Cien años de soledad', 'García Márquez, Gabriel', 1967, 1390, '0307474720'],
  ['The Remains of the Day', 'Ishiguro, Kazuo', 1989, 999, '0571225381'],
  ['The God of Small Things', 'Roy, Arundhati', 1997, 1099, '0679457313'],
]

/** The migration that adds these books is older than their ISBNs. */
export async function addStarterIsbns(db: Db): Promise<void> {
  for (const [title, , , , isbn] of STARTER_BOOKS) {
    await db.updateTable('books').set({ isbn }).where('title', '=', title).execute()
  }
}
