import { execFile } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { parse } from 'csv-parse/sync'
import { stringify } from 'csv-stringify/sync'
import { ROOT, startFront, WORK } from './servers.js'

let count = 0
export const newShelf = () => ({
  DATABASE_URL: `sqlite:${join(WORK, `${++count}.db`)}`,
  ADMIN_PASSWORD: crypto.randomUUID(),
  REDIS_URL: '',
})
export const startShelf = (env, options) => startFront({ cwd: ROOT, env, ...options })

export async function shelf(env, ...args) {
  const options = { cwd: ROOT, env: { ...process.env, ...env }, maxBuffer: 2 ** 26 }
  return (await promisify(execFile)(process.execPath, ['scripts/shelf.js', ...args], options)).stdout.trim()
}

/**
 * A file of `times` × 10,000 books. They are those of the file that CATALOGUE names, or else made up. Each further
 * copy has its letters shifted, so that a search finds the same books among more.
 */
export function catalogueFile(times) {
  const books = process.env.CATALOGUE
    ? parse(readFileSync(process.env.CATALOGUE), { columns: true })
    : madeUpBooks()
  const shifted = (text, by) =>
    text
      .replace(/[aeiou]/g, (vowel) => 'aeiou'[('aeiou'.indexOf(vowel) + by) % 5])
      .replace(/[tnrsl]/g, (letter) => 'tnrsl'[('tnrsl'.indexOf(letter) + (by >> 2)) % 5])
  const copies = Array.from({ length: times }, (_, by) =>
    books.map((book) => (by === 0 ? book : { ...book, title: `${shifted(book.title, by)} ${by}` })),
  )
  const file = join(WORK, `${times}.csv`)
  writeFileSync(file, stringify(copies.flat(), { header: true }))
  return file
}

function madeUpBooks() {
  let seed = 1
  const pick = (items) => items[(seed = (seed * 48271) % 2147483647) % items.length]
  const words = (length) =>
    Array.from({ length }, () =>
      Array.from({ length: pick([2, 3]) }, () => pick('bcdfghlmnprst') + pick('aeiou')).join(''),
    ).join(' ')
  return Array.from({ length: 10_000 }, (_, n) => ({
    title: n % 450 ? words(4) : `Harry Potter ${words(2)}`,
    authors: n % 450 ? words(2) : 'J.K. Rowling',
    year: 1900 + (n % 120),
  }))
}
