import Libsql from 'libsql'

interface EarlierRow {
  row: number
  isbn: string | null
}

/** The books that a file has named so far. There may be millions, so they are in a temporary file and not in the heap. */
export class EarlierRows {
  readonly #db = new Libsql(':memory:')
  readonly #add: Libsql.Statement
  readonly #find: Libsql.Statement

  constructor() {
    this.#db.exec(`pragma temp_store = file;
      create temp table books (key text primary key, row integer, isbn text) without rowid;
      pragma temp.cache_size = -32000; begin`)
    this.#add = this.#db.prepare('insert or ignore into books values (?, ?, ?)')
    this.#find = this.#db.prepare('select row, isbn from books where key = ?')
  }

  findOrAdd(key: string, row: number, isbn: string | null = null): EarlierRow | undefined {
    return this.#add.run([key, row, isbn]).changes > 0 ? undefined : (this.#find.get([key]) as EarlierRow)
  }

  /** The file is gone only once the statements are collected, so its room is given back first. */
  close(): void {
    this.#db.exec('rollback')
    this.#db.close()
  }
}
