/** Fields, rows, errors, options and drafts. A form has 1,000 fields in all, and a body 1 MB. */
import { commandText, startSmallApp } from '../support/small-app.js'

const ok = "return this.text('ok')"
const row = 'z.object({ id: z.int().optional(), name: z.string().min(2), seats: z.int(), vip: z.boolean() })'
const guests = `input: z.object({ guests: z.array(${row}) })`
const stored =
  "Array.from({ length: Number(request.query.size) }, (_, id) => ({ id, name: 'Guest ' + id, seats: 1, vip: false }))"

export const start = () =>
  startSmallApp({
    'front.config.js': "export default { auth: { login: 'Login' } }",
    'views/rows.hbs': `{{#formFor}}{{#rowsFor "guests"}}{{inputFor "name"}}{{inputFor "seats"}}{{inputFor "vip"}}{{removeRow}}{{/rowsFor}}
      {{addRow "guests"}}<button>Save</button>{{/formFor}}`,
    'views/lists.hbs': '{{#formFor}}{{inputFor "ticked" options=options}}{{inputFor "texts"}}{{/formFor}}',
    'views/login.hbs': '{{#formFor}}{{/formFor}}',
    'src/commands/LoginCommand.js': commandText("{ form: 'login' }", ok),
    'src/commands/RowsCommand.js': commandText(`{ form: 'rows', ${guests}, validate: () => {} }`, ok),
    'src/commands/GuardedCommand.js': commandText(`{ form: 'rows', access: 'user', ${guests} }`, ok),
    'src/commands/FailCommand.js': commandText(
      `{ form: 'rows', input: z.looseObject({}) }`,
      'throw new Error()',
    ),
    'src/commands/EditCommand.js': commandText(
      `{ form: { view: 'rows', merge: true }, ${guests}, load: ({ request }) => ({ guests: ${stored} }) }`,
      ok,
    ),
    'src/commands/ListsCommand.js': commandText(
      "{ form: 'lists', input: z.object({ ticked: z.array(z.int().max(0)), texts: z.array(z.email()) }) }",
      ok,
      'formModel() { return { options: [0] } }',
    ),
    'src/commands/StrictCommand.js': commandText("{ form: 'lists', input: z.strictObject({}) }", ok),
    'src/commands/TreeCommand.js': commandText(
      `{ form: 'lists', input: z.object({ tree: z.json(), n: z.array(z.number()) }) }`,
      ok,
    ),
  })

const headers = {
  accept: 'text/html',
  'content-type': 'application/x-www-form-urlencoded',
  'sec-fetch-site': 'same-origin',
}
const many = (count, item) => Array.from({ length: count }, (_, n) => item(n)).join('&')

const post = (name, path, size, status, body) => ({
  name,
  size,
  status,
  request: async (size, server) => ({
    method: 'POST',
    path: path.replace('#', size),
    headers,
    body: await body(size, server),
  }),
})

async function manifestOf(size, server) {
  const page = await (await fetch(new URL(`/edit?size=${size}`, server.url))).text()
  return `_form=${/name="_form" value="(.*?)"/.exec(page)[1]}`
}

export const cases = [
  post('Invalid rows of three controls', '/rows', 990, 422, (size) =>
    many(size, (n) => `guests[${n}].name=x`),
  ),
  post(
    'A row added to many',
    '/rows',
    900,
    200,
    (size) => `_rows=add+guests&${many(size, (n) => `guests[${n}].name=x`)}`,
  ),
  post('Stored rows, sent in reverse', '/edit?size=#', 490, 200, async (size, server) =>
    [
      await manifestOf(size, server),
      many(size, (n) => `guests[${n}].name=Guest+${size - 1 - n}&guests[${n}].seats=1`),
    ].join('&'),
  ),
  post('Stored rows in conflict', '/edit?size=#', 490, 409, async (size, server) =>
    [
      await manifestOf(size - 1, server),
      many(size, (n) => `guests[${n}].name=Mine&guests[${n}].seats=1`),
    ].join('&'),
  ),
  post('Ticked options that are not offered', '/lists', 990, 422, (size) =>
    many(size, (n) => `ticked=${n + 1}`),
  ),
  post('Invalid items of a list of texts', '/lists', 990, 422, (size) => many(size, (n) => `texts=${n}`)),
  post('Unknown fields', '/strict', 990, 422, (size) => many(size, (n) => `field${n}=x`)),
  post('Deep fields of a recursive union', '/tree', 990, 200, (size) =>
    many(size, (n) => `tree.a.b.c.d.e.f.g${n}.h=x`),
  ),
  post('Long numbers in other digits', '/tree', 990, 422, (size) =>
    many(size, () => `n=${encodeURIComponent('𝟵'.repeat(49))}x`),
  ),
  post('Disabled fields', '/rows', 990, 422, (size) => many(size, (n) => `_disabled=guests[${n}].name`)),
  post('Fields and passwords on an error page', '/fail', 990, 500, (size) =>
    many(size / 2, (n) => `_secret=s${n}&s${n}=${n}`),
  ),
  post('Rows kept as a draft', '/guarded', 990, 303, (size) => many(size, (n) => `guests[${n}].name=x`)),
  post('One long text, shown again', '/rows', 1_000_000, 422, (size) => `guests[0].name=${'<'.repeat(size)}`),
  post('A long manifest', '/rows', 1_000_000, 422, (size) => `_form=${'x'.repeat(size)}`),
  {
    name: "Parameters in a form's address",
    size: 990,
    status: 200,
    request: (size) => ({
      path: `/rows?${many(size, (n) => `guests[${n}]=`)}`.replace(/guests/g, 'g'),
      headers,
    }),
  },
]
