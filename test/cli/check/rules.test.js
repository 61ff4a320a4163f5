// All cases share one project, since starting the compiler is the dear part. In a case, `%` stands for its own name.
import t from 'tap'
import { fileNeeds } from '../../support/backends.js'
import { commandFile } from '../../support/folder.js'
import { checkerIn, findingsOf, typedProject } from './support.js'

fileNeeds('TypeScript')

const IMPORTS = "import { type Book, book, text, flag, anything } from '../data.js'"
const FORM =
  "form: '%', input: z.object({ title: z.string(), lines: z.array(z.object({ amount: z.int() })) })"
const LISTS =
  "form: '%', input: z.object({ title: z.string(), guests: z.array(z.object({ name: z.string(), tags: z.array(z.string()) })) })"
const forward = (...models) => ({
  process: models.map((model) => `if (flag()) return this.forward('%', ${model})`).join('\n'),
})

/** `command` has the parts of one command, `view` is the template `%`, and `says` has a pattern for each finding. */
const CASES = {
  "names in a row are the row's, and rows nest": {
    command: { options: `{ ${LISTS} }`, formModel: 'return { book }' },
    view: `{{#formFor}}{{#rowsFor "guests"}}{{inputFor "name"}}{{errorsFor "name"}}{{book.title}}{{@index}}{{@row.name}}{{removeRow}}
      {{#rowsFor "tags"}}{{inputFor ""}}{{#removeRow}}{{/removeRow}}{{else}}{{inputFor "name"}}{{/rowsFor}}{{addRow "tags"}}
      {{/rowsFor}}{{addRow "guests" label="More"}}{{inputFor "title"}}{{/formFor}}`,
  },
  'mistakes with rows': {
    command: { options: `{ ${LISTS} }` },
    view: `{{#rowsFor "guests"}}{{inputFor "title"}}{{@row.nmae}}{{addRow "tgas"}}{{/rowsFor}}
      {{#rowsFor "title"}}{{inputFor "any"}}{{/rowsFor}}{{removeRow}}{{@row}}`,
    says: [
      /"title" is not a field of guests\[0\] in the input/,
      /"nmae" does not exist on @row/,
      /"tgas" is not a field of guests\[0\].*"tags"/,
      /"rowsFor" needs a list/,
      /"removeRow" must stand inside "rowsFor"/,
      /"row" is not a data variable here/,
    ],
  },
  'a row button for a command without a form': {
    command: { ...forward('{}'), options: '{ input: z.object({ tags: z.array(z.string()) }) }' },
    view: '{{addRow "tags"}}',
    says: [/needs the option "form"/],
  },
  'a button for another command, in whose body the form stays the same': {
    command: { options: `{ ${FORM} }`, formModel: 'return { book }' },
    view: `{{#formFor}}{{#buttonFor "Target" book}}{{book.title}}{{errorsFor "title"}}{{/buttonFor}}
      {{#buttonFor "Target"}}{{/buttonFor}}{{buttonFor "Traget" book label="Go"}}{{/formFor}}`,
    says: [/TargetCommand needs "id"/, /"Traget" does not exist/],
  },
  "a model's own fields and functions by the names of the form helpers": {
    command: forward(
      '{ removeRow: text, addRow: (name: string) => name, buttonFor: (name: string) => name }',
    ),
    view: '{{removeRow}} {{addRow "anything"}} {{buttonFor "Nobody"}}',
  },
  'a form over a record that does not say whether to merge': {
    command: { options: `{ ${FORM}, load: () => book }` },
    view: '',
    says: [/^warning: .*merge: true }, or merge: false/],
  },
  'one that says so': {
    command: { options: `{ ${FORM.replace("'%'", "{ view: '%', merge: false }")}, load: () => book }` },
    view: '',
  },
  'one that only adds to its record': {
    command: {
      options: "{ form: '%', input: z.object({ id: z.int(), remark: z.string() }), load: () => book }",
    },
    view: '',
  },
  'a misspelt field': {
    command: forward('book'),
    view: '{{titel}}',
    says: [/^"titel" does not exist on Book. Did you mean "title"\? \(forwarded by Case\d+Command.ts:4\)$/],
  },
  'a printed field that one caller lacks': {
    command: forward('{ total: 1 }', '{ count: 1 }'),
    view: '{{total}}',
    says: [/"total" does not exist on { count }. \(forwarded by \w+.ts:5\)/],
  },
  'a tested field that one caller has': {
    command: forward('{ book }', '{}'),
    view: '{{#if book}}{{book.title}}{{/if}}',
  },
  'a tested field that no caller has': {
    command: forward('{ book }', '{}'),
    view: '{{#if error}}{{detail}}{{/if}}',
    says: [/"error" does not exist/],
  },
  'callers that a flag tells apart': {
    command: forward('{ ok: true, book }', '{ ok: false, why: text }'),
    view: '{{#if ok}}{{book.title}}{{else}}{{why}} {{book.title}}{{/if}}',
    says: [/"book" does not exist on { ok, why }/],
  },
  'callers that a text may tell apart': {
    command: forward('{ error: text }', '{ book }', '{ total: 0 }', '{ total: text.length, pages: 1 }'),
    view: '{{#if error}}{{error}}{{else if book}}{{book.title}}{{/if}}{{#if (gt total 0)}}{{pages}}{{/if}}',
  },
  'optional and null': {
    command: forward('{ ...book, other: undefined, ...(flag() && { extra: 1 }) }'),
    view: '{{isbn}} {{author.name}} {{other.title}} {{extra}}',
  },
  'what is unknown': {
    command: forward('{ data: anything, loose: {} as Record<string, unknown> }', 'anything'),
    view: '{{data.a.b}} {{#each loose.rows}}{{c}}{{/each}} {{#if d}}{{/if}}',
  },
  'a comparison that never holds': {
    command: forward('book'),
    view: '{{#eq state "lnet"}}{{/eq}}{{#eq state "sold"}}{{/eq}}{{#eq @command "Targte"}}{{/eq}}',
    says: [/never "lnet". Did you mean "lent"/, /never "Targte"/],
  },
  'a missing await': {
    command: forward('{ books: Promise.resolve([book]) }'),
    view: '{{#each books}}{{/each}}',
    says: [/"await"/],
  },
  'a line that is silenced': {
    command: { process: "this.redirect('Nobody') // check-ignore\n return this.forward('%')" },
    view: '{{! check-ignore }}\n{{a}}\n{{b}} {{! check-ignore }}\n{{c}}',
    says: [/"c"/],
  },
  "an application's own forward()": {
    command: {
      process:
        "const mail = { forward(to: string) {}, t(key: string) {} }; mail.forward('nobody'); mail.t('no.key')",
    },
  },
  'a command that offers no HTML': {
    command: {
      options: "{ output: z.object({}), when: { produces: 'application/json' } }",
      process: "return this.forward('none')",
    },
  },
  'a model for another format': {
    command: {
      options: '{ output: z.object({}) }',
      process: "return this.format === 'json' ? this.forward('%', {}) : this.forward('%', book)",
    },
    view: '{{title}}',
  },
  'a computed view': {
    command: { process: "return flag() ? this.forward('%', {}) : this.forward(text, { computed: 1 })" },
    view: '{{#if computed}}{{/if}}',
  },
  'a field that the command adds to its outcome': {
    command: { process: "const page = this.forward('%', {}); page.model.added = 1; return page" },
    view: '{{added}}',
  },
  'a method that wraps forward()': {
    command: {
      process: "return this.page('%', { book })",
      members:
        'page(view: string, model: { book?: object; note?: string }) { return this.forward(view, { ...model, menu: 1 }) }',
    },
    view: '{{menu}} {{book.title}} {{book.titel}} {{#if note}}{{/if}}',
    says: [/"titel" does not exist on Book/],
  },
  'a wrapper that forwards only for some arguments': {
    command: {
      process: "return flag() ? this.answer('page', { book }) : this.answer('json', { count: 1 })",
      'answer(kind: string, model: object)':
        "return kind === 'json' ? this.json(model) : this.forward('%', model)",
    },
    view: '{{book.title}} {{book.titel}}',
    says: [/"titel"/],
  },
  "a wrapper's default, and a parameter that it replaces": {
    command: {
      process: "return this.page('nowhere', undefined)",
      'page(layout: string, model: object = book)':
        "layout = text; return this.forward('%', model, { layout })",
    },
    view: '{{title}}',
  },
  "a base class's field that a command assigns": {
    command: {
      process: 'this.layout = text; return this.page()',
      members: "layout = ''; page() { return this.forward('%', {}, { layout: this.layout }) }",
    },
    view: '',
  },
  'a command that a function makes': {
    files: {
      'src/%.ts': `import { FrontCommand } from 'front-command'
        export const page = (view: string, model: () => object) =>
          class extends FrontCommand { process() { return this.forward(view, model()) } }`,
      'src/commands/Made%Command.ts': `import { page } from '../%.js'; ${IMPORTS}
        export default page('%', () => book)`,
    },
    view: '{{title}} {{titel}}',
    says: [/"titel" does not exist on Book/],
  },
  'fields that code adds behind the types': {
    command: {
      process: `const rows = [{ ...book }], totals = {}
        for (const row of rows) { Object.assign(row, { rank: 1 }); (row as any).stars = 1; totals[row.state] = 1 }
        return this.forward('%', { rows, totals })`,
    },
    view: '{{#each rows}}{{rank}} {{stars}} {{price}}{{/each}} {{totals.lent}}',
    says: [/"price"/],
  },
  'fields that a helper adds': {
    command: forward('{}'),
    view: '{{#section "head"}}{{/section}} {{{_sections.head}}} {{assign "colour" "red"}} {{colour}} {{shade}}',
    says: [/"shade"/],
  },
  'a block helper that keeps the context, and one that does not': {
    command: forward('{ book }'),
    view: '{{#ifEquals 1 1}}{{book.titel}}{{else}}{{book.title}}{{/ifEquals}} {{#first book}}{{anything}}{{/first}}',
    says: [/"titel"/],
  },
  "a subclass's field, and its text": {
    command: forward('{ blocks: [] as Block[] }'),
    view: '{{#each blocks}}{{this}} {{#if src}}{{src}}{{/if}} {{#if href}}{{/if}} {{alt}}{{/each}}',
    files: {
      'src/%.ts': `import 'front-command'
        declare global { interface Block { kind: string } }
        export class Picture implements Block { kind = ''; src = ''; alt = ''; toString() { return '' } }`,
    },
    says: [/"href"/, /"alt"/],
  },
  'a lookup in a record': {
    command: forward('{ byKey: {} as Record<string, Book>, text }'),
    view: '{{#with (lookup byKey text)}}{{titel}}{{/with}}',
    says: [/"titel"/],
  },

  'a layout whose field one page lacks': {
    command: {
      process:
        "this.forward('%', { heading: 1 }, { layout: '%' }); return this.forward('%', {}, { layout: '%' })",
    },
    view: '',
    files: { 'views/layouts/%.hbs': '{{heading}} {{nothing}} {{@input.q}}' },
    says: [/^warning: "heading"/, /^"nothing"/, /^"q" does not exist on the input of/],
  },
  'a theme': {
    command: forward('book'),
    view: '{{> %}}',
    files: { 'views/partials/%.hbs': '{{title}}', 'views/themes/dark/partials/%.hbs': '{{titel}}' },
    says: [/"titel".*through views\/case\d+.hbs:1/],
  },
  "a partial's optional arguments": {
    command: forward('{}'),
    view: '{{> % label="A" kind="big"}} {{> % label="B"}}',
    files: { 'views/partials/%.hbs': '<b class="button {{kind}}"{{#if hidden}} hidden{{/if}}>{{label}}</b>' },
  },
  "a partial's arguments, misspelt and forgotten": {
    command: forward('{}'),
    view: '{{> % label="A"}} {{> % lable="B"}} {{> %}}',
    files: { 'views/partials/%.hbs': '<b>{{label}}</b>' },
    says: [/does not use "lable". Did you mean "label"/, /^warning: "label" does not exist/],
  },
  'names passed to a partial': {
    command: forward('{}'),
    view: '{{> % to="Nobody" say="Plain words"}} {{> % to="Plain" say="gret.ada"}} {{> % to="https://example.org" say="greet.ada"}}',
    files: { 'views/partials/%.hbs': '{{urlFor to}} {{t say}}' },
    says: [/the command "Nobody" does not exist/, /the message "gret.ada" does not exist/],
  },
  'a partial that includes itself': {
    command: forward('{ nodes: [] as Node[] }'),
    view: '{{#each nodes}}{{> %}}{{/each}}',
    files: {
      'views/partials/%.hbs': '{{#each children}}{{> %}}{{/each}}{{nmae}}',
      'src/%.d.ts': 'interface Node { name: string; children: Node[] }',
    },
    says: [/"nmae"/],
  },
  'a fragment, whose model need not serve the whole view': {
    command: {
      process:
        "this.forward('%', {}, { fragment: 'rwos' }); return this.forward('%', { rows: 1 }, { fragment: 'rows' })",
    },
    view: '{{heading}} {{#fragment "rows"}}{{rows}} {{total}}{{/fragment}}',
    says: [/the fragment "rwos" does not exist. Did you mean "rows"/, /"total"/],
  },
  "a command's fragment, which is a partial": {
    command: { options: "{ fragment: '%' }", ...forward('book') },
    view: '{{title}}',
    files: { 'views/partials/%.hbs': '{{titel}}' },
    says: [/"titel"/],
  },
  sections: {
    view: '{{yieldContent "sidebar"}} {{yieldContent "unused"}} {{#contentFor "sidebar"}}{{/contentFor}} {{#contentFor "sidbar"}}{{/contentFor}} {{#contentFor "other"}}{{/contentFor}}',
    says: [/^No template yields the section "sidbar"/, /^warning: .*"other"/],
  },

  'data variables': {
    command: { options: '{ input: z.object({ page: z.int() }), load: () => book }', ...forward('{}') },
    view: '{{@input.pgae}} {{@record.titel}} {{@user.nmae}} {{@user.name}} {{@state.cart.cuont}} {{@state.crat}} {{@state.other}} {{@usr}}',
    says: [
      /"pgae"/,
      /"titel" does not exist on Book/,
      /"nmae"/,
      /"cuont"/,
      /"crat".*"cart"/,
      /"usr" is not a data variable/,
    ],
  },
  'a record that no caller loads': { command: forward('{}'), view: '{{@record.title}}', says: [/"record"/] },
  flash: {
    command: { process: "this.flash('notice', book); this.flash('notcie', 1); return this.forward('%')" },
    view: '{{@flash.notice.title}} {{@flash.notice.titel}} {{@flash.other}}',
    says: [/No template shows @flash.notcie/, /"titel"/],
  },
  "an interceptor's addition to the model": {
    name: 'Decorated',
    command: forward('book'),
    view: '{{build}} {{biuld}} {{titel}} {{unheardOf}}',
    says: [/"biuld"/, /"titel"/],
  },

  "a form's fields": {
    command: { options: `{ ${FORM} }` },
    view: '{{inputFor "titel"}} {{inputFor "lines" 0 "amount"}} {{inputFor "lines[0].amuont"}} {{errorsFor "line"}} {{errorsFor ""}} {{inputFor "returnTo"}} {{@form.errors.titel}}',
    says: [
      /"titel" is not a field of the input/,
      /"amuont" is not a field of lines\[0\]/,
      /"line"/,
      /"titel" does not exist on @form.errors/,
    ],
  },
  "another command's form": {
    command: forward('{ book, other: { key: 1 } }'),
    view: '{{#formFor "Target" book}}{{inputFor "sort"}}{{inputFor "title"}}{{/formFor}} {{#formFor "Target" other}}{{/formFor}}',
    says: [/"title" is not a field of the input of TargetCommand/, /TargetCommand needs "id"/],
  },
  'reject(), validate and defaults()': {
    command: {
      options: `{ ${FORM}, validate: async ({ input }) => (input.title ? { lnies: 'greet.aad' } : undefined) }`,
      process: "return this.reject({ titel: 'No.', '': 'No.', captcha: 'No.' }, { model: { hint: book } })",
      defaults: 'return { ttile: 1, other: 1 }',
      formModel: 'return { book }',
    },
    view: '{{errorsFor "captcha"}} {{book.title}} {{#if hint}}{{hint.titel}}{{/if}}',
    says: [
      /"lnies"/,
      /"greet.aad"/,
      /"titel" is not a field/,
      /"ttile"/,
      /"titel" does not exist on Book. .*rejected by/,
    ],
  },
  'a search form whose view also shows the results': {
    command: { options: "{ form: { view: '%', method: 'GET' } }", ...forward('{ books: [book] }') },
    view: '{{#each books}}{{titel}}{{/each}}',
    says: [/"titel"/],
  },
  'the long spelling of a form': {
    command: { options: "{ form: { view: '%', layout: 'nowhere' } }" },
    view: '',
    says: [/the layout "nowhere" does not exist/],
  },

  links: {
    command: forward('book'),
    view: '{{urlFor "Target" this}} {{urlFor "target" id=1 utm="x"}} {{urlFor "Target"}} {{urlFor "Target" di=1}} {{urlFor "Target" id=1 srot=1}}',
    says: [
      /^TargetCommand needs "id"/,
      /"di" is not a parameter of TargetCommand. Did you mean "id"/,
      /"srot"/,
    ],
  },
  'redirect() and forwardTo()': {
    command: {
      process: `this.redirect('Target', book); this.redirect('https://example.org'); this.forwardTo('Target')
        this.redirect('Target', { key: 1 }); this.forwardTo('Target', { sort: 'a' }); return this.redirect('/plian')`,
    },
    says: [/needs "id"/, /needs "id"/, /No command answers at "\/plian"/],
  },
  'static files': {
    view: '{{asset "/app.css"}} {{urlFor "/targets/1.json"}} {{asset "/none.css"}} {{urlFor "/ap.css"}} {{urlFor "/robots.txt"}} <img src="/apps.css"> <a href="/elsewhere.pdf">',
    says: [/the asset "\/none.css"/, /^"\/ap.css"/, /^warning: "\/robots.txt"/, /^"\/apps.css"/],
  },
  'a path variable that the input lacks': {
    command: { options: "{ path: '/%/:id/:slug', input: z.object({ id: z.int() }) }" },
    says: [/The path variable "slug" is not a field/],
  },
  'a path variable in braces': {
    command: { options: "{ path: ['/%/{id}', '/%/by/:id(^\\\\d{4})'], input: z.object({ id: z.int() }) }" },
    says: [/^warning: "{id}" in a path is plain text. For a variable, write ":id"/],
  },
  'a path variable that is read from the request': {
    command: { options: "{ path: '/%/:code' }", process: 'return this.json(this.request.params)' },
  },
  "messages' arguments": {
    command: {
      process:
        "this.t('greet.all', { name: 1, count: 1, more: 1 }); this.t('greet.all', book); return this.forward('%', book)",
    },
    view: '{{t "greet.all" nmae=title count=1}} {{t "greet.all" author count=1}} {{t "front.tooManyRequests"}}',
    says: [/The message "greet.all" needs "count", "name"/, /"nmae" is not an argument/, /needs "seconds"/],
  },
}

const files = {
  'front.config.ts': `
    import { defineConfig } from 'front-command'
    class Gone extends Error { since = 1 }
    export default defineConfig({
      auth: { loadUser: async (id) => ({ id, name: 'Ada' }) },
      helpers: {
        section(name, { fn }) { (this._sections ??= {})[name] = fn(this) },
        assign(name, value, { data }) { data.root[name] = value },
        ifEquals(a, b, options) { return a === b ? options.fn(this) : options.inverse(this) },
        first: (list, options) => options.fn(list[0]),
      },
      errors: [{ type: Gone, status: 410, view: 'gone' }],
      interceptors: [
        { preHandle({ state }) { state.cart = { count: 1 } } },
        { include: 'Decorated*', postHandle: (_, page) => page.kind === 'view' ? { ...page, model: { ...page.model, build: 1 } } : page },
      ],
    })`,
  'src/data.ts': `
    import { z } from 'zod'
    const schema = z.object({
      id: z.int(), title: z.string(), isbn: z.string().optional(), state: z.enum(['lent', 'shelved']),
      author: z.object({ name: z.string() }).nullable(),
    })
    export type Book = z.infer<typeof schema>
    export const anything = JSON.parse('{}'), book: Book = anything, text: string = '', flag = () => Boolean(text)`,
  'src/commands/PlainCommand.ts': commandFile({}),
  'src/commands/TargetCommand.ts': commandFile({
    options: "{ path: '/targets/:id', input: z.object({ id: z.int(), sort: z.string().optional() }) }",
  }),
  'src/commands/Base.ts': `
    import { FrontCommand } from 'front-command'
    export abstract class Base extends FrontCommand {
      abstract item(): Promise<{ id: number }>
      async process() {
        const item = await this.item()
        return item.id ? this.forward('item', { item }) : this.redirect('Nobody')
      }
    }`,
  ...Object.fromEntries(
    ['One', 'Two'].map((name) => [
      `src/commands/${name}Command.ts`,
      `import { Base } from './Base.js'
      export default class extends Base { async item() { return { id: 1, both: 1, only${name}: 1 } } }`,
    ]),
  ),
  'views/item.hbs': '{{item.both}} {{item.onlyOne}}',
  'views/gone.hbs': '{{status}} {{error.since}} {{error.until}}',
  'views/error.hbs': '{{#each typed}}{{name}}{{text}}{{/each}} {{error}}',
  'views/partials/forms/field.hbs':
    '{{control class="a"}} {{#each choices}}{{control class="b"}} {{lable}}{{/each}}',
  'public/app.css': '',
  'locales/en.json': '{ "greet": { "ada": "Ada", "all": "{name}" },\n "bye": "Bye" }',
  'locales/de.json': '{ "greet": { "ada": "Ada", "all": "{count, plural, other {{name}}}" } }',
  'locales/de-AT.json': '{ "bye": "Servus" }',
}
for (const [at, { name = '', command, view, files: further }] of Object.values(CASES).entries()) {
  const own = {
    ...(command && {
      [`src/commands/${name}Case${at}Command.ts`]: commandFile({ imports: IMPORTS, ...command }),
    }),
    ...(view !== undefined && { 'views/%.hbs': view }),
    ...further,
  }
  for (const [file, text] of Object.entries(own))
    files[file.replace('%', `case${at}`)] = text.replaceAll('%', `case${at}`)
}
const report = await (await checkerIn(typedProject(files))).run()

function assertSays(t, findings, patterns, name) {
  const isEach =
    findings.length === patterns.length && patterns.every((pattern, at) => pattern.test(findings[at]))
  t.ok(isEach, name, { findings, patterns })
}

t.test('each case gets the findings that it should, and no other', async (t) => {
  for (const [at, [name, { says = [] }]] of Object.entries(CASES).entries()) {
    assertSays(t, findingsOf(report, `(Decorated)?[cC]ase${at}`), says, name)
  }
})

t.test('a base class', async (t) => {
  assertSays(t, findingsOf(report, 'Base'), [/"Nobody"/], 'its mistake is reported once, where it stands')
  assertSays(
    t,
    findingsOf(report, 'item'),
    [/"onlyOne".*Base.ts:7 for TwoCommand/],
    'its calls count for each subclass',
  )
})

t.test("the library's own models", async (t) => {
  assertSays(
    t,
    findingsOf(report, 'gone'),
    [/"until" does not exist on Gone/],
    "a mapped error's view has the error",
  )
  assertSays(
    t,
    findingsOf(report, 'error'),
    [/"error" does not exist on the error page's model/],
    'the error page',
  )
  assertSays(t, findingsOf(report, 'forms/field'), [/"lable".*"label"/], 'the partial that draws a field')
})

t.test('a key that a language lacks is a warning', async (t) => {
  t.match(
    report.findings.filter(({ kind }) => kind === 'language'),
    {
      length: 1,
      0: {
        severity: 'warning',
        file: 'locales/en.json',
        line: 2,
        message: /"bye" is missing in locales\/de.json.$/,
      },
    },
  )
})
