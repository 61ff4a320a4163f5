// A stranger's view of the bookshelf's results page, on equipped Fastify. It shares the bookshelf's search, its
// messages and its views, but for the form, which is plain HTML here.
import { readdirSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import view from '@fastify/view'
import Fastify from 'fastify'
import Handlebars from 'handlebars'
import { z } from 'zod'
import { Database } from '../../../src/bookshelf/database/database.ts'
import { searchTerms, sortOf, SORTS } from '../../../src/bookshelf/search/terms.ts'
import { Shelf } from '../../../src/bookshelf/shelf.ts'
import { ADDRESS, announce, equip } from '../work.js'
import { helpers } from './helpers.js'
import { languageOf } from './languages.js'

const VIEWS = fileURLToPath(new URL('../../../views', import.meta.url))
const partials = Object.fromEntries(
  readdirSync(`${VIEWS}/partials`)
    .filter((file) => file.endsWith('.hbs'))
    .map((file) => [file.replace('.hbs', ''), `partials/${file}`]),
)
const input = searchTerms.extend({
  sort: z.enum(SORTS).optional(),
  page: z.coerce.number().int().min(1).max(1_000_000).default(1),
  size: z.coerce.number().int().min(1).max(100).default(20),
})

const shelf = new Shelf(await Database.open())
const app = Fastify()
await equip(app)
Handlebars.registerHelper(helpers)
await app.register(view, {
  engine: { handlebars: Handlebars },
  root: VIEWS,
  viewExt: 'hbs',
  layout: 'layouts/main',
  production: true,
  options: {
    partials: { ...partials, refine: '../bench/peers/bookshelf/refine.hbs' },
    useDataVariables: true,
    compileOptions: { preventIndent: true },
  },
})

app.get('/search', async (request, reply) => {
  const asked = input.parse(request.query)
  const language = languageOf(request)
  const { q, page, size } = asked
  const sort = sortOf(asked)
  const found = await shelf.search(asked)
  const sorts = SORTS.filter((value) => q || value !== 'best').map((value) => ({
    value,
    label: language.translate(`sort.${value}`),
    isChosen: value === sort,
  }))
  const pages = Math.ceil(found.total / size)
  const pager = { page, pages, previous: page - 1, next: page < pages && page + 1 }
  reply.locals = { input: asked, locale: language.tag, command: 'Search', page: { request, language } }
  return reply
    .headers({ 'content-language': language.tag, vary: 'Accept-Language, Cookie' })
    .viewAsync('book-found', { ...found, sort, sorts, searched: found.corrected ?? q, pager })
})
await app.listen(ADDRESS)
announce(app.server)
