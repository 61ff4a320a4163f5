import t from 'tap'
import { command, startApp } from '../../support/app.js'
import { needs } from '../../support/backends.js'
import { commandFile, project, writeFiles } from '../../support/folder.js'
import { serve } from '../../support/programs.js'
import { until } from '../../support/visitor.js'

t.test('a new release ends old 304s, and refuses no change', async (t) => {
  const start = async (release, markup) => {
    const Note = command({ methods: ['GET', 'PUT'] }, (self) => self.forward('note'), { etag: () => 7 })
    const config = { release, helpers: { markup: () => markup }, files: { 'views/note.hbs': '{{markup}}' } }
    return (await startApp(t, { ...config, commands: { Note } })).visitor
  }
  const { etag } = (await (await start('1', 'old')).get('/note')).headers
  const cached = { 'if-none-match': etag }
  t.equal((await (await start('1', 'old')).get('/note', cached)).status, 304, 'another machine')
  const next = await start('2', 'new')
  t.match(await next.get('/note', cached), { status: 200, text: 'new' })
  t.equal((await next.send('PUT', '/note', { headers: { 'if-match': etag } })).status, 200)
})

t.test('under dev, each reload is a release', needs('serve'), async (t) => {
  const saying = (text) => ({
    'src/commands/NoteCommand.js': commandFile({ process: `return this.text('${text}')`, etag: 'return 7' }),
  })
  const cwd = project(saying('old'))
  const { visitor } = await serve(t, { cwd, subcommand: 'dev' })
  const cached = { 'if-none-match': (await visitor.get('/note')).headers.etag }
  writeFiles(cwd, saying('new'))
  await until(async () => (await visitor.get('/note')).text === 'new')
  t.match(await visitor.get('/note', cached), { status: 200, text: 'new' })
})
