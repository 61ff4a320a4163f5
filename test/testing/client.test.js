import { createTestClient } from 'front-command/testing'
import t from 'tap'
import { commandFile, project } from '../support/folder.js'

/** A guarded form under a base path, whose mailer is replaced by one that notes its calls in `sent`. */
async function startMail(t) {
  const root = project({
    'src/commands/SendCommand.ts': commandFile({
      options: `{ form: 'send', once: true, access: 'user', input: z.object({
        to: z.object({ name: z.string().min(1) }), copy: z.boolean(), subject: z.string(), file: z.file() }) }`,
      process: `
        this.services.mailer.send(this.user.id, this.input, await this.input.file.text())
        this.flash('note', 'sent')
        return this.redirect('Done')`,
    }),
    'src/commands/DoneCommand.ts': commandFile({ process: "return this.forward('done', { count: 1 })" }),
    'views/send.hbs':
      '<form><input name="q"></form>{{#formFor}}{{inputFor "to.name"}}{{inputFor "copy"}}{{inputFor "subject" value="Hi"}}{{inputFor "file"}}{{/formFor}}',
    'views/done.hbs': '{{@flash.note}}',
  })
  const sent = []
  const client = await createTestClient(
    { root, basePath: '/mail', services: () => ({ mailer: null }) },
    { services: { mailer: { send: (...args) => sent.push(args) } } },
  )
  t.teardown(() => client.close())
  return { client, sent }
}

t.test('the test client begins signed out', async (t) => {
  const { client } = await startMail(t)
  t.equal((await client.get('/send')).status, 401)
})

t.test('it fills in a form, corrects it and follows the redirect, as a visitor would', async (t) => {
  const { client, sent } = await startMail(t)
  const refused = await (await client.signInAs({ id: 'ann' }).get('/send')).submit({ copy: true })
  t.match(refused, { status: 422, view: 'send' })
  const done = await refused.submit({ to: { name: 'Bob' }, file: new File(['content'], 'a.txt') })
  t.match(done, { status: 200, url: '/mail/done', view: 'done', model: { count: 1 }, text: 'sent' })
  t.match(sent, [['ann', { to: { name: 'Bob' }, copy: true, subject: 'Hi' }, 'content']])
})

t.test('it sends JSON', async (t) => {
  const { client } = await startMail(t)
  client.signInAs({ id: 'ann' })
  t.match((await client.post('/send', { json: {} })).json(), { status: 422 })
})

t.test('it sends a body as it is', async (t) => {
  const root = project({
    'src/commands/EchoCommand.js': `import { FrontCommand } from 'front-command'
      export default FrontCommand.adapt(async (request) =>
        new Response(await request.arrayBuffer(), { headers: { 'x-type': request.headers.get('content-type') } }))`,
  })
  const client = await createTestClient({ root })
  t.teardown(() => client.close())
  for (const body of ['{ "a":  "é" }\r\n', Buffer.from([0, 255, 13])]) {
    const echo = await client.post('/echo', { body, headers: { 'Content-Type': 'application/json' } })
    t.strictSame(echo.bytes, Buffer.from(body))
    t.equal(echo.headers['x-type'], 'application/json')
  }
})
