import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import Handlebars from 'handlebars'
import { z } from 'zod'
import { books } from '../support/books.js'

export const VIEWS = fileURLToPath(new URL('../app/views', import.meta.url))
export const PUBLIC = fileURLToPath(new URL('../../public', import.meta.url))
export const HTML = 'text/html; charset=utf-8'
export const ADDRESS = { port: 0, host: '127.0.0.1' }

const schema = z.object({ title: z.string().min(1).max(200) })
export const titleOf = (fields) => schema.parse(fields).title
export const pageModel = (query) => ({ title: 'Search', q: titleOf(query), books })
export const jsonModel = (query) => ({ id: 1, content: `Hello, ${titleOf(query)}!` })
export const announce = (server) => console.log(`serving at http://127.0.0.1:${server.address().port}/`)

export function compile(name) {
  return Handlebars.compile(readFileSync(`${VIEWS}/${name}.hbs`, 'utf8'))
}

/** Registered compiled, since a partial given as text may be compiled again at each rendering. */
export function handlebarsWithPartials() {
  Handlebars.registerPartial({ nav: compile('partials/nav'), row: compile('partials/row') })
  return Handlebars
}

/** Gives a Fastify what front-command has built in. */
export async function equip(app) {
  for (const name of ['helmet', 'cookie', 'formbody']) await app.register(import(`@fastify/${name}`))
  await app.register(import('@fastify/session'), {
    secret: crypto.randomUUID(),
    saveUninitialized: false,
    rolling: false,
    cookie: { secure: false },
  })
}
