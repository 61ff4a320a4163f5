/** The description must say what the server does, so requests are built from it and sent. */
import { Validator } from '@seriousme/openapi-schema-validator'
import t from 'tap'
import { startApp } from '../support/app.js'
import { fileNeeds } from '../support/backends.js'
import { commandFile } from '../support/folder.js'
import { cli } from '../support/programs.js'

fileNeeds('serve')

const echo = (options, parts) => commandFile({ options, process: 'return this.json(this.input)', ...parts })
const COMMANDS = {
  Find: echo(`{ input: z.object({
    filter: z.object({ title: z.string() }),
    deep: z.object({ range: z.object({ min: z.int() }), tags: z.array(z.string()) }).optional(),
    rows: z.array(z.object({ name: z.string() })),
  }) }`),
  Needs: echo(`{ input: z.object({
    made: z.object({ a: z.string() }).partial().required().shape.a,
    plain: z.string(), optional: z.string().optional(), defaulted: z.string().default('a'),
    list: z.array(z.string()), filled: z.array(z.string()).min(1), nullable: z.string().nullable(),
  }) }`),
  ById: echo("{ path: '/books/:id', input: z.object({ id: z.int() }) }", { etag: 'return 1' }),
  ByBookId: echo("{ path: 'PUT /books/:bookId', input: z.object({ bookId: z.int(), title: z.string() }) }"),
  Number: echo("{ path: '/things/:number(\\\\d+)', input: z.object({ number: z.int() }) }"),
  Slug: echo("{ path: '/things/:slug', input: z.object({ slug: z.string() }) }"),
  Touch: echo("{ methods: ['POST'], input: z.object({ note: z.string().optional() }) }"),
  Upload: echo("{ methods: ['POST'], input: z.object({ file: z.file() }) }"),
  Rich: echo(`{ methods: ['POST'], input: z.object({
    id: z.bigint().default(1n), tags: z.set(z.string()), stock: z.map(z.string(), z.int()),
  }) }`),
  Poll: echo(`{ path: 'PUT /polls/:id',
    input: z.object({ id: z.int(), choice: z.object({ label: z.string() }).meta({ id: 'Choice' }) }).meta({ id: 'Vote' }),
    output: z.object({ polls: z.array(z.object({ question: z.string() }).meta({ id: 'Poll' })) }),
  }`),
  Trouble: echo(`{ output: z.object({ own: z.object({ mine: z.int() }).meta({ id: 'Problem' }) }) }`),
  Download: commandFile({ process: "return this.file(new Blob(['a']), { name: 'a.zip' })" }),
  Report: commandFile({
    options: "{ when: { produces: 'application/pdf' } }",
    process: "return this.file(new Blob(['a']), { name: 'a.pdf' })",
  }),
}

const files = Object.entries(COMMANDS).map(([name, text]) => [`src/commands/${name}Command.ts`, text])
const { root, visitor } = await startApp(t, { files: Object.fromEntries(files) })
const { stdout, stderr } = await cli(root, 'openapi')
t.equal(stderr, '')
const description = JSON.parse(stdout)
const { paths } = description

t.test('it is valid', async (t) => {
  t.strictSame(await new Validator().validate(structuredClone(description)), { valid: true })
})

t.test('an object in the query is spelled as the server reads it', async (t) => {
  t.strictSame(
    paths['/find'].get.parameters.map(({ name, style, required }) => [name, style, required]),
    [
      ['filter', 'deepObject', true],
      ['deep.range', 'deepObject', false],
      ['deep.tags', undefined, false],
      ['rows[0]', 'deepObject', false],
    ],
  )
  const query = 'filter[title]=a&deep.range[min]=1&deep.tags=b&deep.tags=c&rows[0][name]=d'
  t.strictSame((await visitor.get(`/find?${query}`)).json(), {
    filter: { title: 'a' },
    deep: { range: { min: 1 }, tags: ['b', 'c'] },
    rows: [{ name: 'd' }],
  })
})

t.test('a parameter is required exactly where the server refuses its absence', async (t) => {
  const { parameters } = paths['/needs'].get
  t.equal(parameters.length, 7)
  for (const { name, required } of parameters) {
    const others = parameters.filter((other) => other.name !== name).map((other) => [other.name, 'a'])
    t.equal((await visitor.get(`/needs?${new URLSearchParams(others)}`)).status, required ? 422 : 200, name)
  }
})

t.test('and so is a body', async (t) => {
  for (const [method, template] of [
    ['PUT', '/books/{bookId}'],
    ['POST', '/touch'],
    ['POST', '/upload'],
  ]) {
    const { required } = paths[template][method.toLowerCase()].requestBody
    const { status } = await visitor.send(method, template.replace('{bookId}', '1'))
    t.equal(status, required ? 422 : 200, template)
  }
  t.strictSame(Object.keys(paths['/upload'].post.requestBody.content), ['multipart/form-data'])
})

t.test('paths that differ only in the names of their variables share a template', async (t) => {
  t.strictSame(
    Object.keys(paths).filter((path) => path.includes('{')),
    ['/books/{bookId}', '/things/{number}', '/polls/{id}'],
  )
  t.match(paths['/books/{bookId}'].get, {
    parameters: [{ name: 'bookId', schema: { type: 'integer' } }],
    responses: { 304: Object, 412: Object },
  })
  t.match(paths['/things/{number}'].get.parameters, [
    { schema: { anyOf: [{ type: 'integer' }, { type: 'string' }] } },
  ])
})

t.test('a bigint, a Set and a Map are described as they travel', async (t) => {
  t.match(paths['/rich'].post.requestBody.content['application/json'].schema.properties, {
    id: { type: 'string' },
    tags: { type: 'array', items: { type: 'string' } },
    stock: { type: 'object', additionalProperties: { type: 'integer' } },
  })
})

t.test('a download is not called a page', async (t) => {
  t.strictSame(Object.keys(paths['/download'].get.responses[200].content), ['*/*'])
  t.strictSame(Object.keys(paths['/report'].get.responses[200].content), [
    (await visitor.get('/report')).headers['content-type'],
  ])
})

t.test('a schema with an id is a component of that name', async (t) => {
  const { schemas } = description.components
  const { requestBody, responses } = paths['/polls/{id}'].put
  t.strictSame(responses['2XX'].content['application/json'].schema.properties.polls.items, {
    $ref: '#/components/schemas/Poll',
  })
  t.strictSame(schemas.Poll.required, ['question'])
  t.strictSame(
    requestBody.content['application/json'].schema.properties,
    { choice: { $ref: '#/components/schemas/ChoiceInput' } },
    "a named body does not ask for the path's variable",
  )
  t.ok(schemas.Problem.properties.requestId, 'a name that is taken stays with its first schema')
})
