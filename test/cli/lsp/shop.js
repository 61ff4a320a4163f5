/** A small application with one of each thing that an editor can ask about. */
import { typedProject } from '../check/support.js'

const IMPORTS = "import { FrontCommand } from 'front-command'\nimport { z } from 'zod'\n"

export const shop = () =>
  typedProject({
    'front.config.ts': `import { defineConfig } from 'front-command'
export default defineConfig({
  home: 'Shelf',
  auth: { rules: { 'admin/**': { role: 'admin' }, EditBook: 'user' }, loadUser: (id) => ({ id, nickname: '' }) },
  interceptors: [{ include: ['EditBook'], preHandle() {} }],
  helpers: {
    /** A share, from 0 to 100. */
    percent: (part: number, all: number) => (100 * part) / all,
  },
})
`,
    'src/books.ts': `export interface Book {
  id: number
  /** As the cover has it. */
  title: string
  state: 'new' | 'used'
  author?: { name: string; born: number }
  'shelf mark': string
}
export const books: Book[] = []
`,
    'src/commands/ShelfCommand.ts': `${IMPORTS}import { books } from '../books.js'
export default class ShelfCommand extends FrontCommand.with({ input: z.object({ page: z.int().optional() }) }) {
  process() {
    return this.forward('shelf', { books, heading: this.t('shelf.heading'), links: [{ to: 'About' }] })
  }
}
`,
    'src/commands/EditBookCommand.ts': `${IMPORTS}import { books } from '../books.js'
export default class EditBookCommand extends FrontCommand.with({
  summary: 'Edit *one* book',
  path: '/books/:id/edit',
  form: 'edit',
  input: z.object({
    id: z.int(),
    title: z.string().min(1, 'book.needsTitle'),
    publisher: z.object({ city: z.string(), house: z.string() }),
  }),
}) {
  process() {
    return books.length > 0 ? this.redirect('Shelf') : this.redirect('/about')
  }
}
`,
    'src/commands/AboutCommand.ts': `${IMPORTS}import { books } from '../books.js'
export default class AboutCommand extends FrontCommand {
  process() {
    return this.forward('about', { total: books.length }, { layout: 'plain' })
  }
}
`,
    'src/commands/admin/ImportCommand.ts': `${IMPORTS}export default class extends FrontCommand {
  process() {
    return this.redirect('EditBook', { id: 1 })
  }
}
`,
    'test/about.test.ts': "import About from '../src/commands/AboutCommand.js'\nconsole.log(About)\n",
    'views/layouts/main.hbs':
      '<title>{{yieldContent "title"}}</title><link href="{{asset "/app.css"}}">{{#if (eq @command "About")}}!{{/if}}{{{body}}}',
    'views/layouts/plain.hbs': '{{{body}}}',
    'views/shelf.hbs':
      '<h1>{{heading}}</h1>\r\n😀 {{#each books}}{{> row kind="wide"}}{{/each}} {{t "shelf.count" count=books.length}}\r\n' +
      '{{#each links}}{{urlFor to}}{{/each}} <a href="/about">😀{{> link to="about"}}</a>{{#> frame}}x{{/frame}}',
    'views/partials/row.hbs': '<a class="{{kind}}" href="{{urlFor "EditBook" id=id}}">{{title}}</a>',
    'views/partials/link.hbs': '{{urlFor to}}',
    'views/partials/frame.hbs': '{{> @partial-block}}',
    'views/themes/gold/partials/row.hbs': '{{title}}',
    'views/edit.hbs': '{{#formFor}}{{inputFor "title"}}{{/formFor}}',
    'views/partials/by-hand.hbs':
      '<form action="/about?a"><input value="About" name="command"><button name="command" value="about">About</button><input name="a" value="About"></form><a href="/?command=About&b=/about"><a href="/?command=AboutMe">',
    'views/about.hbs': '{{total}} {{t "shelf.heading"}}',
    'locales/en.json':
      '{\n  "shelf": {\n    "heading": "The shelf",\n    "count": "{count} books"\n  },\n  "book": {\n    "needsTitle": "Give it a title."\n  }\n}\n',
    'locales/es.json':
      '{\r\n\t"shelf.heading": "El estante",\r\n\t"shelf.count": "{count} libros",\r\n\t"book.needsTitle": "Falta."\r\n}\r\n',
    'public/app.css': '',
  })
