import { renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { command, says, startApp } from '../../support/app.js'
import { commandFile, writeFiles } from '../../support/folder.js'
import { gate, until } from '../../support/visitor.js'

const saying = (text, options) => commandFile(`return this.text('${text}')`, options)

async function start(t, files, config) {
  const started = await startApp(t, { files, watch: true, ...config })
  const text = async (path) => (await started.visitor.get(path)).text
  return {
    ...started,
    text,
    write: (changed) => writeFiles(started.root, changed),
    shows: (path, expected) =>
      t.resolves(
        until(async () => (await text(path)).includes(expected)),
        `${path} shows ${expected}`,
      ),
  }
}

t.test('commands and their helpers, from an empty folder on', async (t) => {
  const { write, shows, root, text } = await start(t, {
    'src/counter.js': 'export let count = 0\nexport const next = () => ++count',
  })
  const imports = "import { word } from './words.js'; import { next } from '../counter.js'"
  write({
    'src/commands/HelloCommand.ts': commandFile(
      'return this.text(this.request.query.count ? next() : word)',
      '{}',
      imports,
    ),
    'src/commands/words.ts': "export const word = 'one'",
  })
  await shows('/hello', 'one')
  t.equal(await text('/hello?count=1'), '1')
  write({ 'src/commands/words.ts': "export const word = 'two'" })
  await shows('/hello', 'two')
  t.equal(await text('/hello?count=1'), '2', 'what is outside the folder loads once')
  write({ 'src/commands/.saving': saying('renamed') })
  renameSync(join(root, 'src/commands/.saving'), join(root, 'src/commands/HelloCommand.ts'))
  await shows('/hello', 'renamed')
  rmSync(join(root, 'src/commands/HelloCommand.ts'))
  await shows('/hello', '404')
})

t.test('views, partials, layouts, locale files and static files', async (t) => {
  const { write, shows, root, text } = await start(
    t,
    { 'views/page.hbs': '{{> part}} {{t "word"}}', 'views/partials/part.hbs': 'old' },
    { commands: { Page: command({}, (self) => self.forward('page')) } },
  )
  write({
    'views/partials/part.hbs': 'new',
    'views/layouts/main.hbs': '[{{{body}}}]',
    'locales/en.json': '{ "word": "said" }',
    'public/a.txt': 'static',
  })
  await shows('/page', '[new said]')
  await shows('/a.txt', 'static')
  rmSync(join(root, 'views/layouts'), { recursive: true })
  t.ok(await until(async () => (await text('/page')) === 'new said'))
})

t.test('a failed load keeps the last good registry, and the log says where', async (t) => {
  const { write, shows, text, logs } = await start(t, { 'src/commands/ACommand.ts': saying('good') })
  const failures = [
    [{ 'src/commands/ACommand.ts': saying('half').slice(0, -12) }, /ACommand.ts:4/],
    [
      { 'src/commands/ACommand.ts': saying('new'), 'src/commands/BCommand.ts': saying('', "{ path: '/a' }") },
      /ACommand.ts.* and .*BCommand.ts:3/,
    ],
    [{ 'src/commands/BCommand.ts': saying('b'), 'views/x.hbs': '{{#if' }, /views\/x.hbs:1/],
  ]
  for (const [files, message] of failures) {
    write(files)
    await until(() => logs.some(({ msg }) => message.test(msg)))
    t.equal(await text('/a'), 'good')
  }
  write({ 'views/x.hbs': '' })
  await shows('/a', 'new')
})

t.test('fifty files at once give one consistent registry', async (t) => {
  const body = (word) =>
    `return this.request.path === '/c0' && !this.state.first ? ((this.state.first = '${word}'), this.forwardTo('C49')) : this.text(this.state.first + ' ${word}')`
  const generation = (word) =>
    Object.fromEntries(
      Array.from({ length: 50 }, (_, n) => [`src/commands/C${n}Command.ts`, commandFile(body(word))]),
    )
  const { write, text } = await start(t, generation('old'))
  const seen = new Set([await text('/c0')])
  write(generation('new'))
  await until(async () => seen.add(await text('/c0')).has('new new'))
  t.strictSame([...seen], ['old old', 'new new'])
})

t.test('a running request finishes on the old code, and sessions stay', async (t) => {
  const [entered, may] = [gate(), gate()]
  const files = (word) => ({
    'src/commands/SlowCommand.ts': commandFile(
      `await this.services.wait(); return this.forward('page', { word: '${word}', user: this.user?.id })`,
    ),
    'views/page.hbs': `{{word}} ${word} {{user}}`,
  })
  const { app, root, visitor } = await startApp(t, {
    files: files('old'),
    services: () => ({ wait: () => (entered.open(), may) }),
    commands: { In: command({}, (self) => self.signIn('ann')) },
  })
  await visitor.get('/in')
  const running = visitor.get('/slow')
  await entered
  writeFiles(root, files('new'))
  await app.frontCommand.reload()
  may.open()
  t.equal((await running).text, 'old old ann')
  t.equal((await visitor.get('/slow')).text, 'new new ann')

  t.throws(() => app.frontCommand.register('Other', says('', { path: '/slow' })), /FC_PATH_CLASH/)
  t.equal((await visitor.get('/in')).status, 303, 'a registered command outlives a reload')
  app.frontCommand.unregister('In')
  t.equal((await visitor.get('/in')).status, 404)
})
