import t from 'tap'
import { fileNeeds } from '../../support/backends.js'
import { commandFile, project } from '../../support/folder.js'
import { Editor } from './editor.js'

fileNeeds('TypeScript')

const VIEW = 'views/page.hbs'

t.test('it keeps to the protocol, for an editor that knows nothing optional', async (t) => {
  const root = project({
    'src/commands/PageCommand.js': commandFile({
      options: "{ summary: 'A *page*' }",
      process: "return this.forward('page')",
    }),
    [VIEW]: '{{urlFor "Page"}}',
  })
  const editor = new Editor(root)
  const { connection } = editor
  t.teardown(() => editor.child.kill())
  const hover = (marked) => editor.ask('hover', editor.find(VIEW, marked))
  const introduce = () =>
    connection.sendRequest('initialize', {
      processId: null,
      rootUri: editor.uriOf(''),
      capabilities: {},
      initializationOptions: { loadTimeout: 300_000 },
    })
  const open = (uri, text) =>
    connection.sendNotification('textDocument/didOpen', {
      textDocument: { uri, text, version: 1, languageId: '' },
    })

  await open(editor.uriOf(VIEW), 'This notification is dropped.')
  await t.rejects(hover('Pa‸ge'), { code: -32002 }, 'a request before initialize')
  const { capabilities } = await introduce()
  t.strictSame([capabilities.renameProvider, capabilities.codeActionProvider], [true, true])
  await t.rejects(introduce(), { code: -32600 }, 'a second initialize')

  await open('file://elsewhere/share/a.hbs', '{{')
  const elsewhere = {
    textDocument: { uri: 'file://elsewhere/share/a.hbs' },
    position: { line: 0, character: 2 },
  }
  t.strictSame(await editor.ask('completion', elsewhere), [], "another machine's file is left alone")
  t.strictSame((await hover('Pa‸ge')).contents, {
    kind: 'plaintext',
    value: 'GET /page\n\nA *page*\n\nAccess: public',
  })
  const items = await editor.ask('completion', editor.type(VIEW, '{{‸'))
  t.equal(
    items.find(({ label }) => label === 'lookup').documentation,
    'The field whose name is the value of key.',
  )

  await connection.sendRequest('shutdown')
  await t.rejects(hover('{{‸'), { code: -32600 }, 'a request after shutdown')
  await connection.sendNotification('exit')
  t.strictSame(await editor.closed, [0, null])
  connection.dispose()
})
