/** A small application, with several versions of each file: sound, wrong, half typed and broken. The first is saved at the start. */
const IMPORTS = "import { FrontCommand } from 'front-command'\nimport { z } from 'zod'\n"

const command = (options, body, top = '') => `${IMPORTS}${top}
export default class extends FrontCommand.with({
  ${options}
}) {
  process() {
    ${body}
  }
}
`
const BOOK = "import { Book } from './schemas.js'"
const DONE = "return this.redirect('List')"
const edit = (options, body = DONE, top = BOOK) => command(options, body, top)
const EDIT = "path: '/books/:id', form: 'edit', input: Book"
const list = (model, top = '') =>
  command('', `return this.forward('list', { ${model} })`, `import { books } from '../books.js'\n${top}`)
const schemas = (fields, rest = '') => `${IMPORTS}export const Book = z.object({ ${fields} })\n${rest}`
const books = (field, rest = '') => `export const books: { id: number; ${field}: string }[] = []\n${rest}`
const config = (keys) =>
  `import { defineConfig } from 'front-command'\nimport { books } from './src/books.js'\nexport default defineConfig({ services: () => ({ books }), ${keys} })\n`

/** Nothing edits it, and no other file can make its mistake right. */
export const BYSTANDER = 'views/bystander.hbs'

export const CONSTANT = {
  [BYSTANDER]: '{{wrong}}',
  'src/commands/BystanderCommand.ts': command('', "return this.forward('bystander', { right: 1 })"),
  'views/other.hbs': '{{#formFor}}\n{{inputFor "isbn"}}\n{{/formFor}}',
}

/** A process can load these again. Undefined stands for a file that is not there. */
export const RELOADED = {
  'src/commands/EditCommand.ts': [
    edit(EDIT),
    edit(EDIT.replace("'edit'", "'edti'")),
    edit(EDIT.replace("'edit'", "'other'")),
    edit(`${EDIT}.extend({ isbn: z.string() })`),
    edit(EDIT.replace('/books/:id', '/change')),
    edit(`${EDIT}, access: 'user'`),
    edit(`${EDIT}, once: 3`),
    edit(EDIT.replace('/books/:id', '/list')),
    edit(EDIT, "return this.redirect('Lsit')"),
    edit(EDIT, 'return this.redirect('),
    edit(EDIT, DONE, `${BOOK}\nthrow new Error('No database.')`),
    '',
  ],
  'src/commands/ListCommand.ts': [
    list('books, heading: "Books"'),
    list('books, caption: "Books"'),
    list('books, heading: "Books"', 'const half = {'),
  ],
  'src/commands/ReportCommand.ts': [
    undefined,
    '',
    command('', "return this.forward('report', { total: 1 })"),
    command("form: 'report', input: z.object({ min: z.int() })", DONE),
    command("path: '/reports'", "return this.forward('report', { sum: 1, banner: '' })"),
  ],
  'src/commands/schemas.ts': [
    schemas('id: z.int(), title: z.string()'),
    schemas('id: z.int(), title: z.string(), isbn: z.string()'),
    schemas('id: z.int(), title: z.string()', 'export const unused = 1'),
    schemas('id: z.int(), title: z.string()', 'export const half = ('),
  ],
  'views/list.hbs': [
    '{{heading}}\n{{#each books}}\n{{> row}}\n{{/each}}',
    '{{caption}}\n{{urlFor "Report"}}\n<a href="/reports">\n{{urlFor "Edit"}}',
    '{{hea\n{{#each books}}\n{{> row}}\n{{/each}}',
    '{{heading}}\n{{#each books}\n{{> row}}\n{{/each}}',
    '{{#each books}}\n{{> row}}',
  ],
  'views/partials/row.hbs': [
    '{{title}}\n{{urlFor "Edit" id=id}}',
    '{{name}}\n{{#if titel}}{{/if}}',
    '{{#if title}}',
  ],
  'views/edit.hbs': [
    '{{#formFor}}\n{{inputFor "title"}}\n{{/formFor}}',
    '{{#formFor}}\n{{inputFor "isbn"}}\n{{t "save"}}\n{{/formFor}}',
    '{{#formFor}}\n{{inputFor "ti\n{{/formFor}}',
  ],
  'views/report.hbs': [undefined, '{{total}}', '{{#formFor}}\n{{inputFor "min"}}\n{{/formFor}}'],
  'views/layouts/main.hbs': ['{{{body}}}', '{{#if banner}}{{/if}}\n{{t "hello"}}\n{{{body}}}'],
  'locales/en.json': ['{ "hello": "Hello" }', '{ "save": "Save" }', '{ "hello": '],
  'locales/es.json': [undefined, '{ "hello": "Hola" }', '{ "hello": "{" }'],
  'front.access.json': [undefined, '{ "Bystander": "public", "Edit": "public", "List": "public" }'],
}

/** These need a new process. */
export const LOADED_ONCE = {
  'front.config.ts': [
    config(''),
    config("home: 'Report'"),
    config('helpers: { caption: () => "" }'),
    config("auth: { rules: { Edit: 'user' } }"),
    config('home: '),
  ],
  'src/books.ts': [books('title'), books('name'), books('title', 'export function count() { return 1 }')],
}
