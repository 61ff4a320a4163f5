/** The sample of docs/guides/apis/api-contract.md. */
import t from 'tap'
import { z } from 'zod'
import { command, echo, says, startApp } from '../../support/app.js'
import { project } from '../../support/folder.js'
import { samples } from '../../support/samples.js'
import { HTML, JSON_ONLY } from '../../support/visitor.js'

const source = samples('api-contract.md', 'front.config.ts')['front.config.ts']
const { default: config } = await import(`${project({ 'config.js': source })}/config.js`)
const commands = {
  'api/Me': command({ access: 'user' }, (self) => self.json(self.user)),
  'api/Post': echo({ methods: ['POST'], input: z.object({ article: z.object({ title: z.string() }) }) }),
  'api/Fail': command({}, () => Promise.reject(new Error('A secret'))),
  'api/Gone': command({}, (self) => self.forward('gone', {}, { status: 410 })),
  Page: says('', { access: 'user' }),
}

t.test('the credentials and the errors are those of the contract', async (t) => {
  const { visitor } = await startApp(t, { ...config, commands })
  t.strictSame((await visitor.get('/api/me', { authorization: 'Token a-token' })).json(), { id: '1' })
  const answers = [
    await visitor.get('/api/me', { authorization: 'Token other' }),
    await visitor.send('POST', '/api/post', { json: { article: {} } }),
    await visitor.get('/api/fail'),
    await visitor.get('/api/nothing', { accept: '*/*' }),
    await visitor.get('/api/gone', JSON_ONLY),
  ]
  t.strictSame(
    answers.map(({ status, json }) => [status, json().errors]),
    [
      [401, { request: ['The credentials are missing or not valid.'] }],
      [422, { 'article.title': ['This field is required.'] }],
      [500, { request: ['Internal Server Error'] }],
      [404, { request: ['There is no page at this address.'] }],
      [410, { request: ['Gone'] }],
    ],
  )
  const typeOf = async (...request) => (await visitor.get(...request)).headers['content-type'].split(';')[0]
  t.equal(await typeOf('/api/me'), 'application/json')
  t.equal(await typeOf('/api/me', HTML), 'text/html')
  t.equal(await typeOf('/page', JSON_ONLY), 'application/problem+json')
})

t.test('an errorBody that fails leaves problem details', async (t) => {
  const { visitor, logs } = await startApp(t, { commands, errorBody: (problem) => problem.a.b })
  t.hasStrict((await visitor.get('/page')).json(), { type: 'about:blank', status: 401 })
  t.ok(logs.some(({ msg }) => msg.includes('"errorBody" failed')))
})

t.test('command.path is the pattern that matched', async (t) => {
  const paths = []
  const filters = [(context, next) => next().finally(() => paths.push(context.command?.path))]
  const { visitor } = await startApp(t, {
    filters,
    basePath: '/shop',
    files: { 'public/a.css': '' },
    commands: {
      Book: says('', { path: ['/books/:id', '/b/:id'] }),
      Old: command({}, (self) => self.forwardTo('Book', { id: 1 })),
    },
  })
  for (const path of ['/books/1', '/B/2', '/?command=Book&id=1', '/old', '/nothing', '/a.css'])
    await visitor.get(`/shop${path}`)
  t.strictSame(paths, ['/books/:id', '/b/:id', '/books/:id', '/old', '/*', undefined])
})
