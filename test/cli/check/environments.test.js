// Each template is checked and also rendered, so that the checker's rules cannot drift from the engine's.
import { join } from 'node:path'
import { createTestClient } from 'front-command/testing'
import t from 'tap'
import { loadConfig } from '../../../dist/core/loading/load-config.js'
import { Rendering } from '../../../dist/core/views/rendering.js'
import { fileNeeds } from '../../support/backends.js'
import { commandFile } from '../../support/folder.js'
import { checkerIn, findingsOf, typedProject } from './support.js'

fileNeeds('TypeScript')

/** The model has a value wherever its type allows one. A template is wrong if what it has in `<<>>` prints nothing of use. */
const MODEL = `
  class Author {
    name = 'Ada'
    get initial() { return 'A' }
    greet() { return 'Hello' }
  }
  type Payment = { kind: 'card'; digits: string } | { kind: 'cash'; change: number }
  export const model = {
    top: 'top', yes: true as boolean, no: false as boolean, t: 'field', when: new Date(0),
    book: { title: 'Title', tags: ['tag'], pair: [1, { deep: 'deep' }] as [number, { deep: string }] },
    books: [{ title: 'Title', parts: [{ page: 1 }] }],
    none: [] as { title: string }[],
    author: new Author(), copy: { ...new Author() },
    set: new Set([{ id: 1 }]), map: new Map([['key', { id: 1 }]]), record: { a: { id: 1 } } as Record<string, { id: number }>,
    card: { kind: 'card', digits: '1234' } as Payment,
    later: Promise.resolve({ id: 1 }), lambda: () => 'called',
  }`
const PARTIALS = {
  title: '<<{{title}}>>',
  up: '<<{{../top}}>>',
  root: '<<{{@root.top}}>>',
  initial: '<<{{initial}}>>',
  index: '<<{{@index}}>>',
  alias: '<<{{one.title}}>>',
  frame: '{{> @partial-block}}',
  'frame-of-book': '{{> @partial-block book}}',
  slot: '{{#each books}}{{> cell}}{{/each}}',
}
const TEMPLATES = `
  <<{{top}}>>
  <<{{title}}>>
  <<{{this.book.title}}>>
  <<{{./book/title}}>>
  <<{{book.[title]}}>>
  <<{{book.top}}>>
  <<{{book.title.length}}>>
  <<{{book.title.size}}>>
  <<{{books.length}}>>
  <<{{books.title}}>>
  <<{{books.[0].title}}>>
  <<{{book.pair.[1].deep}}>>
  <<{{book.pair.[0].deep}}>>
  <<{{t}}>>
  <<{{log}}>>
  <<{{currentUrl}}>>
  <<{{year}}>>
  <<{{summary book}}>>
  <<{{author.initial}}>>
  <<{{copy.initial}}>>
  <<{{author.greet}}>>
  <<{{when.getTime}}>>
  <<{{lambda}}>>
  <<{{when}}>>
  <<{{book}}>>
  <<{{books}}>>
  <<{{book.tags}}>>
  <<{{later}}>>
  <<{{later.id}}>>
  <<{{set.size}}>>
  <<{{lookup book "title"}}>>
  <<{{lookup book "top"}}>>
  {{#with (summary book)}}<<{{words}}>>{{/with}}
  {{#with (summary book)}}<<{{title}}>>{{/with}}
  {{#each books}}<<{{title}}>>{{/each}}
  {{#each books}}<<{{top}}>>{{/each}}
  {{#each books}}<<{{../top}}>>{{/each}}
  {{#each books}}<<{{../../top}}>>{{/each}}
  {{#each books}}{{#each parts}}<<{{../title}}>>{{/each}}{{/each}}
  {{#each books}}{{#each parts}}<<{{../top}}>>{{/each}}{{/each}}
  {{#each books}}{{#if title}}<<{{../top}}>>{{/if}}{{/each}}
  {{#each books}}{{#eq title "Title"}}<<{{../top}}>>{{/eq}}{{/each}}
  {{#each books}}{{#with this}}<<{{../top}}>>{{/with}}{{/each}}
  {{#each books}}{{#with this}}<<{{../title}}>>{{/with}}{{/each}}
  {{#each books}}{{#with ..}}<<{{../title}}>>{{/with}}{{/each}}
  {{#each books}}{{#fragment "part"}}<<{{../top}}>>{{/fragment}}{{/each}}
  {{#if yes}}<<{{../top}}>>{{/if}}
  {{#formFor}}<<{{../top}}>>{{/formFor}}
  {{#each books}}<<{{@root.top}}>>{{/each}}
  {{#each books}}<<{{@root.title}}>>{{/each}}
  {{#each books}}<<{{@index}}>>{{/each}}
  {{#each books}}{{#each parts}}<<{{@../index}}>>{{/each}}{{/each}}
  <<{{@index}}>>
  <<{{@locale}}>>
  <<{{@language}}>>
  {{#each none}}{{else}}<<{{top}}>>{{/each}}
  {{#each none}}{{else}}<<{{title}}>>{{/each}}
  {{#each books as |one at|}}{{#each one.parts}}<<{{one.title}}{{at}}>>{{/each}}{{/each}}
  {{#each books as |one|}}<<{{this.one}}>>{{/each}}
  {{#each books as |top|}}<<{{top.title}}>>{{/each}}
  {{#each books as |one|}}{{/each}}<<{{one.title}}>>
  {{#with book as |one|}}<<{{one.title}}>>{{/with}}
  {{#each set}}<<{{id}}>>{{/each}}
  {{#each map}}<<{{id}}>>{{/each}}
  {{#each map}}<<{{this.[1].id}}>>{{/each}}
  {{#each record}}<<{{id}}>>{{/each}}
  {{#each record}}<<{{a}}>>{{/each}}
  <<{{record.a.id}}>>
  {{#books}}<<{{title}}>>{{/books}}
  {{#book}}<<{{../top}}>>{{/book}}
  {{#book}}<<{{top}}>>{{/book}}
  {{#yes}}<<{{top}}>>{{/yes}}
  {{^no}}<<{{top}}>>{{/no}}
  {{#eq card.kind "card"}}<<{{card.digits}}>>{{/eq}}
  {{#eq card.kind "card"}}<<{{card.change}}>>{{/eq}}
  {{#with card}}{{#if (ne kind "cash")}}<<{{change}}>>{{/if}}{{/with}}
  {{#with card}}{{#if (eq "cash" kind)}}{{else}}<<{{change}}>>{{/if}}{{/with}}
  {{#with card}}{{#if digits}}<<{{change}}>>{{/if}}{{/with}}
  {{#with card}}{{#unless (or ../no (not digits))}}<<{{change}}>>{{/unless}}{{/with}}
  {{#twice}}<<{{round}}>>{{/twice}}
  {{> @title book}}
  {{> @title}}
  {{> @title title=top}}
  {{#each books}}{{> @title}}{{/each}}
  {{#each books}}{{> @up}}{{/each}}
  {{#each books}}{{> @root}}{{/each}}
  {{#each books}}{{> @index}}{{/each}}
  {{> @index}}
  {{#each books as |one|}}{{> @alias}}{{/each}}
  {{> @initial author more=1}}
  {{#> @frame book}}<<{{title}}>>{{/@frame}}
  {{#> @frame book}}<<{{top}}>>{{/@frame}}
  {{#> @frame-of-book}}<<{{title}}>>{{/@frame-of-book}}
  {{#each books as |one|}}{{#> @frame}}<<{{one.title}}>>{{/@frame}}{{/each}}
  {{#> absent}}<<{{title}}>>{{/absent}}
  {{#*inline "cell"}}<<{{title}}>>{{/inline}}{{> @slot}}
  {{#*inline "cell"}}<<{{top}}>>{{/inline}}{{> @slot}}`
  .trim()
  .split(/\n +/)

const files = {
  'src/model.ts': MODEL,
  'front.config.ts': `
    import { defineConfig } from 'front-command'
    import type { HelperOptions } from 'handlebars'
    export default defineConfig({ helpers: {
      year: () => 2000,
      summary: (book: { title: string }) => ({ words: 1 }),
      twice: ({ fn }: HelperOptions) => fn({ round: 1 }),
    } })`,
  'src/commands/ShowCommand.ts': commandFile({
    imports: "import { model } from '../model.js'",
    options: '{ input: z.object({ at: z.int() }) }',
    process: TEMPLATES.map(
      (_, at) => `if (this.input.at === ${at}) return this.forward('case${at}', model)`,
    ).join('\n'),
  }),
}
for (const [at, template] of TEMPLATES.entries()) {
  // Each case gets its own copy of a partial, since a partial is judged over all its callers.
  files[`views/case${at}.hbs`] = template.replace(/(?<=> |\/)@([\w-]+)/g, (whole, name) => {
    if (!PARTIALS[name]) return whole
    files[`views/partials/case${at}-${name}.hbs`] = PARTIALS[name]
    return `case${at}-${name}`
  })
}
const root = typedProject(files)

t.test('the checker reports just the templates that print nothing of use', async (t) => {
  const report = await (await checkerIn(root)).run()
  const client = await createTestClient(await loadConfig(join(root, 'front.config.ts')))
  t.teardown(() => client.close())
  for (const [at, template] of TEMPLATES.entries()) {
    const [, printed] = /<<(.*?)>>/.exec((await client.get(`/show?at=${at}`)).text)
    const isWrong = printed === '' || printed.includes('[object ')
    const findings = findingsOf(report, `case${at}`)
    t.equal(findings.length, isWrong ? 1 : 0, `${template} prints "${printed}"`, { findings })
  }
})

t.test('the checker knows each data variable of the engine', async (t) => {
  const names = Object.keys(new Rendering({ request: {} }).data({})).filter((name) => !name.startsWith('_'))
  const tests = names.map((name) => `{{#if @${name}}}{{/if}}`).join('')
  const checker = await checkerIn(
    typedProject({
      'front.config.ts': 'export default {}',
      'views/all.hbs': `{{#each rows}}${tests}{{/each}}`,
    }),
  )
  t.ok(names.includes('user'))
  t.strictSame((await checker.run()).findings, [])
})
