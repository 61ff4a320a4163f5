import { readFileSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import t from 'tap'
import { HELPERS } from '../../../dist/cli/lsp/analysis/built-ins.js'
import { BUILT_IN_HELPERS } from '../../../dist/core/views/helpers.js'
import { fileNeeds } from '../../support/backends.js'
import { emptyFolder, writeFiles } from '../../support/folder.js'
import { runs } from '../../support/long.js'
import { cli } from '../../support/programs.js'
import { CURSOR, Editor } from './editor.js'
import { shop } from './shop.js'

fileNeeds('TypeScript')

// The editor has the folder under another name than Node.js gives it, and one that a URI must escape.
const root = join(emptyFolder(), 'la tienda é')
symlinkSync(shop(), root)
const editor = await Editor.start(root)
t.teardown(() => editor.stop())
t.afterEach(() => editor.closeAll())

const SHELF = 'views/shelf.hbs'
const COMMAND = 'src/commands/ShelfCommand.ts'
const EDIT = 'src/commands/EditBookCommand.ts'
const RUNS = { seed: 25, numRuns: runs(30, 300) }
const saved = (file) => readFileSync(join(root, file), 'utf8')
const inCommand = (code) => saved(COMMAND).replace('    return', `    ${code}\n    return`)
const labelsAt = async (file, text) =>
  (await editor.ask('completion', editor.type(file, text))).map(({ label }) => label)

t.test('diagnostics', async (t) => {
  await t.test('a sound application has none', async (t) => {
    editor.type(SHELF, saved(SHELF))
    await editor.diagnosticsOf(SHELF)
    t.strictSame([...editor.diagnostics], [])
  })

  await t.test('each "did you mean" is a quick fix', async (t) => {
    for (const [file, right, wrong] of [
      [SHELF, '{{#each books}}{{author.name}}{{/each}}', '{{#each books}}{{author.nmae}}{{/each}}'],
      [SHELF, '{{> row kind="a" title="b" id=1}}', '{{> rwo kind="a" title="b" id=1}}'],
      [SHELF, '{{urlFor "Shelf" page=2}}', '{{urlFor "Shelf" paeg=2}}'],
      ['views/edit.hbs', '{{inputFor "publisher.city"}}', '{{inputFor "publisher.ctiy"}}'],
      [COMMAND, inCommand("this.urlFor('About')"), inCommand("this.urlFor('Abuot')")],
    ]) {
      const { textDocument } = editor.type(file, wrong)
      const [{ range }] = await editor.diagnosticsOf(file)
      const [{ edit }] = await editor.ask('codeAction', { textDocument, range, context: { diagnostics: [] } })
      const [{ range: replaced, newText }] = edit.changes[textDocument.uri]
      t.equal(wrong.replace(editor.textIn(file, replaced), newText), right)
      editor.closeAll()
    }
  })

  await t.test('unsaved code and messages count', async (t) => {
    editor.type(COMMAND, saved(COMMAND).replace('heading:', 'caption:'))
    editor.type('locales/en.json', saved('locales/en.json').replace('"count"', '"total"'))
    editor.type('locales/es.json', '{}')
    editor.type(SHELF, saved(SHELF))
    t.match(await editor.diagnosticsOf(SHELF), [
      { message: '"heading" does not exist', severity: 1 },
      { message: 'the message "shelf.count" does not exist', code: 'FC_MESSAGE_NOT_FOUND' },
    ])
    editor.closeAll()
    await editor.until(() => editor.diagnostics.size === 0)
  })

  const marks = async () =>
    (await editor.marksVia('views/layouts/plain.hbs')).map((mark) => Object.values(mark).join(' '))
  const FORM = 'views/edit.hbs'
  const NO_ISBN = '"isbn" is not a field of the input of EditBookCommand. (the form of EditBookCommand.ts:7)'

  await t.test(
    'what only the saved options say is a note, and an edit to a method changes nothing',
    async (t) => {
      editor.type(FORM, '{{#formFor}}{{inputFor "isbn"}}{{/formFor}}')
      editor.type(EDIT, saved(EDIT).replace('books.length > 0', 'books.length > 1'))
      editor.type('src/books.ts', `${saved('src/books.ts')}export const count = () => books.length`)
      t.strictSame(await marks(), [`error ${FORM}:1 ${NO_ISBN}`])
      editor.close('src/books.ts')
      editor.type(EDIT, saved(EDIT).replace('id: z.int(),', 'id: z.int(), isbn: z.string(),'))
      t.strictSame(await marks(), [`note ${FORM}:1 With the saved ${EDIT}: ${NO_ISBN}`])
      editor.type(EDIT, saved(EDIT).replace("form: 'edit'", "form: 'edti'"))
      t.strictSame(await marks(), [`error ${EDIT}:7 the view "edti" does not exist. Did you mean "edit"?`])
      editor.closeAll()
      editor.type(
        'front.config.ts',
        saved('front.config.ts').replace('helpers: {', 'helpers: { shout: (text: string) => text,'),
      )
      editor.type('views/about.hbs', '{{shout "a"}}')
      t.match(await marks(), {
        length: 1,
        0: /^note views\/about.hbs:1 With the saved front.config.ts: the helper/,
      })
      editor.closeAll()
    },
  )

  await t.test('a new command and its view count before they are on disk', async (t) => {
    const source = saved('src/commands/AboutCommand.ts').replace("'about'", "'report'")
    editor.type('src/commands/more/ReportCommand.ts', source.replace('../books', '../../books'))
    editor.type('views/report.hbs', '{{urlFor "more/Report"}} {{total}}\n{{totla}}')
    t.match(await marks(), { length: 1, 0: 'error views/report.hbs:2 "totla" does not exist on { total }.' })
    editor.closeAll()
  })

  await t.test('a half-typed file leaves the marks of the others', async (t) => {
    editor.type('views/about.hbs', '{{totla}}')
    editor.type('views/partials/row.hbs', '{{titel}}')
    const [about, row] = await marks()
    editor.type(SHELF, `{{hea ${saved(SHELF)}`)
    editor.type(EDIT, `${saved(EDIT)}const half = {`)
    editor.type('locales/es.json', '{')
    t.strictSame(
      (await marks()).filter((mark) => !mark.includes('FC_')),
      [about, row],
    )
    editor.type(SHELF, saved(SHELF).replace('{{#each books}}', '{{#each books}'))
    const left = (await marks()).filter((mark) => !mark.includes('FC_'))
    t.match(left, {
      length: 2,
      0: about,
      1: /^note views\/partials\/row.hbs:1 .*shelf.hbs as last loaded: "titel"/,
    })
    editor.closeAll()
  })

  await t.test('a line separator in code begins no line', async (t) => {
    editor.type(COMMAND, inCommand("/* \u2028 */ this.urlFor('Nowhere')"))
    t.strictSame(
      (await editor.diagnosticsOf(COMMAND)).map(({ range }) => editor.textIn(COMMAND, range)),
      ['Nowhere'],
    )
    editor.closeAll()
  })

  await t.test('a block that is not closed is marked itself', async (t) => {
    editor.type(SHELF, '\n<ul>{{#each books}}<li>\n{{title}}\n')
    const [{ range, message }, ...others] = await editor.diagnosticsOf(SHELF)
    t.strictSame([editor.textIn(SHELF, range), others], ['{{#each books}}', []])
    t.match(message, 'has no {{/each}}')
  })

  await t.test('each template that does not parse has its own', async (t) => {
    editor.type('views/about.hbs', 'one\n{{total')
    editor.type(SHELF, '\n\n  {{#if books}}{{/each}}')
    t.match(await editor.diagnosticsOf(SHELF), [
      { code: 'FC_TEMPLATE_SYNTAX', range: { start: { line: 2 } } },
    ])
    t.match(await editor.diagnosticsOf('views/about.hbs'), [{ range: { start: { line: 1 } } }])
  })

  await t.test('they mark the very name, whatever stands before it', async (t) => {
    const noise = fc.constantFrom(
      ...[
        '😀',
        '👩‍👩‍👧',
        'é',
        '\r\n',
        '\n',
        '\r',
        '\t',
        ' ',
        '\u2028',
        '\\{{a}} ',
        '{{!-- 😀 --}}',
        '{{! a\r\nb }}',
      ],
      ...['{{~heading~}}', '{{#if books}}\r\n{{else}}😀{{/if}}', '{{percent "😀" 1}}', '{{{heading}}}'],
    )
    const mistake = fc.constantFrom(
      '{{wrong}}',
      '{{books.0.wrong}}'.replace('0', '[0]'),
      '{{t "wrong"}}',
      '{{> wrong}}',
      '{{percent\r\n "😀" wrong}}',
    )
    const holds = async (before, tag) => {
      editor.type(SHELF, before.join('') + tag)
      const marked = (await editor.diagnosticsOf(SHELF)).map(({ range }) => editor.textIn(SHELF, range))
      return marked.join() === 'wrong'
    }
    await t.resolves(fc.assert(fc.asyncProperty(fc.array(noise, { maxLength: 6 }), mistake, holds), RUNS))
  })
})

t.test('completion', async (t) => {
  const BOOK = ['id', 'title', 'state', 'author', 'shelf mark']
  const COMMANDS = ['About', 'EditBook', 'Shelf', 'admin/Import']
  for (const [text, expected, file = SHELF] of [
    ['{{#each books}}{{this.‸}}{{/each}}', BOOK],
    ['{{#each books as |book|}}{{book.author.‸', ['name', 'born']],
    ['{{#if books}}{{#each books}}<p>{{author.n‸</p>{{/if}}', ['name', 'born']],
    ['{{/if}}{{oops "}}{{else}}{{#each books}}\r\n😀{{../‸}}', ['books', 'heading', 'links']],
    ['{{@user.‸}}', ['id', 'roles', 'nickname']],
    ['{{@input.‸}}', ['page']],
    ['{{> ‸}}', ['by-hand', 'frame', 'link', 'row']],
    ['<a href="{{urlFor "‸}}">', COMMANDS],
    ['{{> link to="Sh‸"}}', COMMANDS],
    ['{{urlFor "EditBook" title="a" ‸}}', ['id=', 'publisher=']],
    ['{{#each books}}{{#if (eq state "‸', ['new', 'used']],
    ['{{asset "‸"}}', ['/app.css']],
    ['{{#contentFor "‸"}}', ['title']],
    ['{{#if books}}{{#each books}}{{/‸', ['each']],
    ['{{#formFor}}{{inputFor "‸"}}', ['id', 'title', 'publisher'], 'views/edit.hbs'],
    ['{{#formFor "EditBook"}}{{errorsFor "publisher.‸"}}{{/formFor}}', ['city', 'house']],
    ['{{./‸}}', [...BOOK, 'kind'], 'views/partials/row.hbs'],
    ['<p>‸{{heading}}', []],
    ['{{heading}}‸', []],
    ['{{! a.‸ }}', []],
    [inCommand("this.redirect('‸')"), COMMANDS, COMMAND],
    [inCommand('this.urlFor("Ab‸'), COMMANDS, COMMAND],
    [inCommand("this.forward('‸')"), ['about', 'edit', 'shelf'], COMMAND],
    [inCommand("this.forward('about', {}, { layout: '‸' })"), ['main', 'plain'], COMMAND],
    [inCommand("console.log('‸')"), [], COMMAND],
  ]) {
    t.strictSame(
      (await labelsAt(file, text)).sort(),
      expected.toSorted(),
      text.split('\n').find((line) => line.includes(CURSOR)),
    )
    editor.closeAll()
  }

  for (const [text, some, none, file = SHELF] of [
    ['{{‸', ['books', 'heading', 'urlFor', 'percent', 'each', '@user'], ['title', 'helperMissing']],
    ['{{#each books as |book|}}{{‸}}{{/each}}', ['book', 'title'], ['heading']],
    ['{{#each books}}{{@‸}}{{/each}}', ['index', 'user', 'root'], ['record']],
    ['{{#if (‸', ['eq', 'percent'], ['this', 'else']],
    ['{{#formFor}}{{inputFor "title" ‸}}{{/formFor}}', ['decimals='], [], 'views/edit.hbs'],
    ['{{#formFor ‸}}{{/formFor}}', ['scripted='], [], 'views/edit.hbs'],
    ['{{‸}}', ['refreshForm', '@scope'], []],
    ['{{#‸}}', ['each', 'formFor', 'books'], ['else']],
    ['{{>‸}}', ['row'], ['this']],
    ['{{#if books}}{{‸}}{{/if}}', ['else', 'this'], []],
    ['{{‸}}', ['this'], ['else']],
    ['{{#if books}}{{> row ‸}}{{/if}}', ['this'], ['else']],
    ['{{#if books}}{{else if ‸}}{{/if}}', ['heading'], ['percent']],
    ['{{urlFor "EditBook" ‸}}', ['id=', 'heading'], ['urlFor', '_method=']],
    ['{{urlFor "EditBook" id=‸}}', ['heading'], ['id=']],
    ['{{t "shelf.count" ‸}}', ['count='], []],
    ['{{t "sh‸"}}', ['shelf.count', 'book.needsTitle'], []],
    [inCommand("this.t('‸')"), ['shelf.count'], [], COMMAND],
  ]) {
    const labels = await labelsAt(file, text)
    t.strictSame(
      [some.filter((one) => !labels.includes(one)), none.filter((one) => labels.includes(one))],
      [[], []],
      text,
    )
    editor.closeAll()
  }

  await t.test('an item replaces the whole word, and says what it is', async (t) => {
    const items = await editor.ask('completion', editor.type(SHELF, '😀\r\n😀{{#each books}}{{ti‸tel}}'))
    const [title, mark] = ['title', 'shelf mark'].map((name) => items.find(({ label }) => label === name))
    t.equal(editor.textIn(SHELF, title.textEdit.range), 'titel')
    t.match(title, { detail: 'string', documentation: { value: 'As the cover has it.' } })
    t.equal(mark.textEdit.newText, '[shelf mark]')
  })

  await t.test('whatever is broken around it, in any template', async (t) => {
    const wreck = fc.array(
      fc.constantFrom(
        '{{',
        '}}',
        '{{/if}}',
        '{{#if heading}}',
        '{{else}}',
        '{{t "',
        '{{#',
        '{{> ',
        '"',
        '(',
        '{{a b=}}',
        '{{{',
        '\n',
        '{{/',
        '{{^}}',
      ),
      { maxLength: 5 },
    )
    const holds = async (before, after, elsewhere) => {
      editor.type('views/partials/row.hbs', elsewhere.join(' '))
      const labels = await labelsAt(
        SHELF,
        `${before.join(' ')} {{@root.books.[0].author.‸ ${after.join(' ')}`,
      )
      return labels.join() === 'name,born'
    }
    await t.resolves(fc.assert(fc.asyncProperty(wreck, wreck, wreck, holds), RUNS))
  })
})

t.test('hover', async (t) => {
  for (const [text, expected, file = SHELF] of [
    ['{{#each books}}{{ti‸tle}}{{/each}}', '```typescript\ntitle: string\n```\n\nAs the cover has it.'],
    ['{{#each books}}{{st‸ate}} {{', 'state: "new" | "used"'],
    ['{{#each books as |book|}}{{bo‸ok.id}}{{/each}}', 'book: Book'],
    ['{{bo‸oks.length}}', 'books: Book[]'],
    ['{{@us‸er.id}}', 'Who is signed in'],
    ['{{urlFor "Edit‸Book" id=1}}', 'GET, POST /books/:id/edit\n```\n\nEdit \\*one\\* book\n\nAccess: user'],
    ['{{urlFor "EditBook" i‸d=1}}', /id: number[^]*A variable in the path/],
    ['{{t "shelf.hea‸ding"}}', 'The shelf\n```\n\nes: El estante'],
    ['{{url‸For "Shelf"}}', /{{urlFor "ShowBook" id=id}}[^]*The address/],
    ['{{per‸cent 1 2}}', /{{percent part all}}[^]*`number`[^]*A share, from 0 to 100./],
    [inCommand("this.redirect('admin/Im‸port')"), 'Access: role admin', COMMAND],
  ]) {
    t.match((await editor.ask('hover', editor.type(file, text)))?.contents.value, expected)
  }
  t.equal(await editor.ask('hover', editor.type(SHELF, '<p>hea‸ding</p>')), null)
  t.strictSame(
    Object.keys(BUILT_IN_HELPERS).filter((name) => !HELPERS.has(name)),
    [],
    'each helper is explained',
  )
})

t.test('go to definition', async (t) => {
  for (const [text, expected, file = SHELF] of [
    ['{{#each books}}{{author.na‸me}}{{/each}}', ['src/books.ts:6 name']],
    ['{{hea‸ding}}', [`${COMMAND}:6 heading`]],
    ['{{@input.pa‸ge}}', [`${COMMAND}:4 page`]],
    ['{{inputFor "ti‸tle"}}', ['src/commands/EditBookCommand.ts:10 title'], 'views/edit.hbs'],
    ['{{urlFor "ab‸out"}}', ['src/commands/AboutCommand.ts:4 ']],
    ['{{> r‸ow}}', ['views/partials/row.hbs:1 ', 'views/themes/gold/partials/row.hbs:1 ']],
    ['{{t "shelf.co‸unt"}}', ['locales/en.json:4 count', 'locales/es.json:3 shelf.count']],
    ['{{asset "/app‸.css"}}', ['public/app.css:1 ']],
    ['{{per‸cent 1 2}}', ['front.config.ts:8 percent']],
    [inCommand("this.forward('ab‸out')"), ['views/about.hbs:1 '], COMMAND],
    [
      inCommand("'😀' + this.t('book.needs‸Title')"),
      ['locales/en.json:7 needsTitle', 'locales/es.json:4 book.needsTitle'],
      COMMAND,
    ],
    ['{{not‸hing}}', []],
  ]) {
    const found = (await editor.ask('definition', editor.type(file, text))).map(({ uri, range }) => {
      const target = editor.fileOf(uri)
      return `${target}:${range.start.line + 1} ${editor.textIn(target, range)}`
    })
    t.strictSame(found, expected)
    editor.closeAll()
  }
})

t.test('rename', async (t) => {
  const rename = (file, marked, newName) => editor.ask('rename', { ...editor.find(file, marked), newName })

  await t.test('it is offered on names, and on nothing else', async (t) => {
    t.match(await editor.ask('prepareRename', editor.find(SHELF, '> r‸ow')), { placeholder: 'row' })
    t.match(await editor.ask('prepareRename', editor.find('locales/en.json', 'cou‸nt')), {
      placeholder: 'shelf.count',
    })
    t.equal(await editor.ask('prepareRename', editor.find(SHELF, 'head‸ing')), null)
    t.equal(await editor.ask('prepareRename', editor.find(SHELF, 'urlFor t‸o')), null)
  })

  const withCode = (code) => ({ [COMMAND]: inCommand(code) })
  const [VIEW, ABOUT, KEY] = [
    [COMMAND, "'she‸lf', { books"],
    [COMMAND, "to: 'Ab‸out'"],
    [SHELF, 'shelf.co‸unt'],
  ]
  for (const [[file, marked], newName, reason, unsaved = {}] of [
    [VIEW, 'about', 'that name is taken'],
    [VIEW, '../x', 'use letters'],
    [VIEW, 'partials/x', 'another kind of template'],
    [VIEW, 'error', 'finds error.hbs by its name'],
    [VIEW, 'x', 'ShelfCommand.ts:6 computes the name of a view', withCode('this.forward(this.request.path)')],
    [
      VIEW,
      'x',
      'gets the name from a variable',
      withCode("const shelf = 'she' + 'lf' as 'shelf'; this.forward(shelf)"),
    ],
    [VIEW, 'x', 'does not load. FC_TEMPLATE_SYNTAX', { 'views/about.hbs': '{{' }],
    [
      [SHELF, '> r‸ow'],
      'x',
      'computes the name of a partial',
      { 'views/about.hbs': '{{> (lookup this @locale)}}' },
    ],
    [[SHELF, '> r‸ow'], 'x', 'has an inline partial', { 'views/about.hbs': '{{#*inline "row"}}{{/inline}}' }],
    [ABOUT, 'shelf', 'that name is taken'],
    [ABOUT, 'admin/About', '"admin/**" in the config would then match it'],
    [ABOUT, 'Us', 'ShelfCommand.ts:6 may mean it too', withCode("if (this.request.path === 'About') return")],
    [ABOUT, 'Us', 'perhaps from the text', withCode('this.redirect(`Abo${this.request.path}`)')],
    [
      ABOUT,
      'Us',
      'save src/commands/AboutCommand.ts first',
      {
        'src/commands/AboutCommand.ts': saved('src/commands/AboutCommand.ts').replace(
          'extends FrontCommand',
          "extends FrontCommand.with({ path: '/about' })",
        ),
      },
    ],
    [KEY, 'book', 'there is a message "book.needsTitle"'],
    [KEY, 'fields.count', 'by its name'],
    [KEY, 'x', 'perhaps from the text', withCode("this.t('shelf.' + this.request.path)")],
  ]) {
    for (const [name, text] of Object.entries(unsaved)) editor.type(name, text)
    const refusal = await rename(file, marked, newName).catch(({ message }) => message)
    t.match(refusal, reason, reason)
    editor.closeAll()
  }

  await t.test('a computed name that cannot be this one is no obstacle', async (t) => {
    editor.type(
      COMMAND,
      inCommand('this.forward(`pages/${this.request.path}`); this.redirect(this.request.path)'),
    )
    t.ok(await rename(COMMAND, "'she‸lf', {", 'x'))
    t.ok(await rename('views/partials/row.hbs', 'Edit‸Book', 'Change'))
    t.match(editor.messages.splice(0), { length: 1, 0: /computed at src\/commands\/ShelfCommand.ts:6/ })
  })
  editor.closeAll()

  await t.test('a view may be given its new name with the ending', async (t) => {
    const { documentChanges } = await rename(...VIEW, 'a.hbs')
    t.match(documentChanges, [{ edits: [{ newText: 'a' }] }, { newUri: editor.uriOf('views/a.hbs') }])
  })

  await t.test('an address is rewritten where it is sure to be one, and named elsewhere', async (t) => {
    const files = {
      [COMMAND]: inCommand(
        'this.redirect(`/about?min=${books.length}`)\n    const model = { href: "/about#top" }',
      ),
      'public/app.js':
        "fetch('/about')\nfetch('/?command=About')\nfetch('/about-us'), fetch('/old/about'), '</about>'",
      'test/links.test.js':
        "get(`${origin}/about`)\nget('http://localhost:3000/about?a')\nurlFor('About')\nimport './about'",
    }
    for (const [file, text] of Object.entries(files)) editor.type(file, text)
    editor.type('views/partials/by-hand.hbs', '')
    editor.type(COMMAND, files[COMMAND].replace("links: [{ to: 'About' }]", 'links: []'))
    const { documentChanges } = await rename('views/layouts/main.hbs', 'Ab‸out', 'Us')
    const changesIn = (file) =>
      documentChanges
        .find(({ textDocument }) => textDocument?.uri === editor.uriOf(file))
        .edits.map(({ range, newText }) => `${range.start.line + 1} ${editor.textIn(file, range)} ${newText}`)
    t.strictSame(changesIn(COMMAND), ['6 /about /us'])
    t.strictSame(changesIn('public/app.js'), ['2 About Us'])
    t.strictSame(
      editor.messages.splice(0).filter((message) => message.startsWith('Not changed')),
      [
        `Not changed, though it may be the old address /about: ${COMMAND}:7, public/app.js:1, test/links.test.js:1, test/links.test.js:2.`,
        'Not changed, though it may be the command "About": test/links.test.js:3.',
      ],
    )
    editor.closeAll()
  })

  await t.test("within a scope, a link is named, and the same path outside it is another's", async (t) => {
    const file = 'src/commands/TeamCommand.ts'
    const options = "{ scope: { org: { path: '/o/:org', load: () => ({}) } } }"
    editor.type(
      file,
      saved('src/commands/AboutCommand.ts').replace(
        'extends FrontCommand',
        `extends FrontCommand.with(${options})`,
      ),
    )
    editor.save(file)
    editor.type(
      'views/about.hbs',
      '{{urlFor "Team" org="a"}}\n<a href="/o/{{total}}/team">\n<a href="/team">',
    )
    const { documentChanges } = await rename('views/about.hbs', 'Te‸am', 'Crew')
    t.match(documentChanges[0].edits, { length: 1, 0: { newText: 'Crew' } })
    t.match(editor.messages.splice(0), ['from /o/:org/team to /o/:org/crew', /: views\/about.hbs:2\.$/])
    editor.closeAll()
    rmSync(join(root, file))
  })

  await t.test('after one of each kind, nothing has the old name, and the check passes', async (t) => {
    writeFiles(root, {
      'front.access.json': JSON.stringify({
        About: 'public',
        EditBook: 'user',
        Shelf: 'public',
        'admin/Import': 'role admin',
      }),
    })
    for (const [file, marked, newName] of [
      [COMMAND, "'she‸lf', {", 'books/all'],
      ['views/books/all.hbs', '> r‸ow', 'books/line'],
      ['views/books/all.hbs', '> fra‸me', 'box'],
      ['src/commands/AboutCommand.ts', "'pla‸in'", 'bare'],
      ['views/about.hbs', 'shelf.hea‸ding', 'shelf.caption'],
      ['locales/en.json', 'needs‸Title', 'errors.title.empty'],
      [COMMAND, "'Ab‸out'", 'pages/AboutUs'],
      ['views/partials/books/line.hbs', 'Edit‸Book', 'books/Change'],
    ]) {
      editor.apply(await rename(file, marked, newName))
      // A person takes longer over the next one than the watcher does over this one.
      writeFiles(root, { 'views/signal.hbs': `{{> ${marked.replace(/\W/g, '')}}}` })
      await editor.until(() =>
        editor.diagnostics.get('views/signal.hbs')?.[0].message.includes(marked.replace(/\W/g, '')),
      )
    }
    writeFiles(root, { 'views/signal.hbs': '' })

    t.strictSame(editor.messages, [
      "The address of pages/AboutUs changes from /about to /pages/about-us. To keep links from elsewhere working, give it path: '/about'.",
      'Not changed, though it may be the old address /about: views/partials/by-hand.hbs:1.',
      'The address ?command=About changes to ?command=pages/AboutUs.',
    ])
    t.equal(
      saved('views/books/all.hbs'),
      '<h1>{{heading}}</h1>\r\n😀 {{#each books}}{{> books/line kind="wide"}}{{/each}} {{t "shelf.count" count=books.length}}\r\n' +
        '{{#each links}}{{urlFor to}}{{/each}} <a href="/pages/about-us">😀{{> link to="pages/AboutUs"}}</a>{{#> box}}x{{/box}}',
    )
    t.equal(
      saved('views/partials/by-hand.hbs'),
      '<form action="/pages/about-us?a"><input value="pages/AboutUs" name="command"><button name="command" value="pages/AboutUs">About</button><input name="a" value="About"></form><a href="/?command=pages/AboutUs&b=/about"><a href="/?command=AboutMe">',
    )
    t.equal(saved('views/themes/gold/partials/books/line.hbs'), '{{title}}')
    t.match(saved('views/layouts/main.hbs'), '(eq @command "pages/AboutUs")')
    t.match(
      saved('src/commands/pages/AboutUsCommand.ts'),
      /'..\/..\/books.js'\nexport default class AboutUsCommand [^]*'bare'/,
    )
    t.match(
      saved('src/commands/books/ChangeCommand.ts'),
      /min\(1, 'errors.title.empty'\)[^]*redirect\('\/pages\/about-us'\)/,
    )
    t.match(saved('test/about.test.ts'), "'../src/commands/pages/AboutUsCommand.js'")
    t.match(saved('front.config.ts'), /'books\/Change': 'user'[^]*include: \['books\/Change'\]/)
    t.equal(
      saved('locales/en.json'),
      `${JSON.stringify({ shelf: { caption: 'The shelf', count: '{count} books' }, errors: { title: { empty: 'Give it a title.' } } }, null, 2)}\n`,
    )
    t.match(
      saved('locales/es.json'),
      /\t"shelf.caption": "El estante",\r\n[^]*\t"errors.title.empty": "Falta."/,
    )
    t.match(await cli(root, 'check'), { code: 0, stdout: 'No problems found.\nChecked all' })
  })
})
