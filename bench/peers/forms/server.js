// The pages of bench/forms, written by hand. A version in a hidden field stands in for `merge`: it notices another
// person's edit, and refuses the whole form.
import view from '@fastify/view'
import Fastify from 'fastify'
import Handlebars from 'handlebars'
import { z } from 'zod'
import { COUNTRIES, PLANS, schemasOf, tables } from '../../forms/records.js'
import { ADDRESS, announce, equip } from '../work.js'

const { Customer, Order } = schemasOf(z)
const VERSION = '1'

const app = Fastify()
await equip(app)
await app.register(view, {
  engine: { handlebars: Handlebars },
  root: import.meta.dirname,
  viewExt: 'hbs',
  layout: 'layouts/main',
  production: true,
})

function guard(request, reply, done) {
  if (!request.session.get('user')) return reply.redirect('/login', 303)
  if (request.method === 'POST' && request.headers['sec-fetch-site'] !== 'same-origin') {
    return reply.code(403).send()
  }
  done()
}

const numberIn = (text) => (text ? Number(text) : undefined)
const optionsOf = (all, chosen) => all.map((value) => ({ value, selected: value === chosen }))

/** Puts each message where its template looks for it: in `errors` of the form, or of a row. */
function errorsOf(issues, values) {
  const errors = {}
  for (const { path, message } of issues) {
    if (path.length === 3) (values[path[0]][path[1]].errors ??= {})[path[2]] = message
    else errors[path[0]] = message
  }
  return errors
}

function addEditPage(name, { table, schema, read, modelOf }) {
  const addressOf = (record) => `/${name}s/${record.id}/edit`
  const show = (reply, record, values, errors) =>
    reply.header('cache-control', 'private, no-store').viewAsync(name, {
      action: addressOf(record),
      version: VERSION,
      record,
      values,
      errors,
      ...modelOf?.(values),
    })

  app.get(`/${name}s/:id/edit`, { preHandler: guard }, async (request, reply) => {
    const record = table.find(Number(request.params.id))
    return record ? show(reply, record, record, {}) : reply.code(404).send()
  })

  app.post(`/${name}s/:id/edit`, { preHandler: guard }, async (request, reply) => {
    const record = table.find(Number(request.params.id))
    if (!record) return reply.code(404).send()
    const values = read(request.body, record.id)
    if (request.body.version !== VERSION) {
      return show(reply.code(409), record, values, { version: 'Someone else has changed this.' })
    }
    const { data, error } = schema.safeParse(values)
    if (error) return show(reply.code(422), record, values, errorsOf(error.issues, values))
    table.save(data)
    return reply.redirect(addressOf(record), 303)
  })
}

addEditPage('customer', {
  table: tables.customers,
  schema: Customer,
  read: (body, id) => ({
    id,
    name: body.name,
    email: body.email,
    phone: body.phone,
    street: body.street,
    country: body.country,
    plan: body.plan,
    seats: numberIn(body.seats),
    renews: body.renews,
    active: body.active === 'true',
    notes: body.notes?.replaceAll('\r\n', '\n'),
  }),
  modelOf: ({ country, plan }) => ({
    countries: optionsOf(COUNTRIES, country),
    plans: optionsOf(PLANS, plan),
  }),
})

addEditPage('order', {
  table: tables.orders,
  schema: Order,
  read(body, id) {
    const lines = []
    for (let n = 0; body[`lines[${n}].product`] !== undefined; n++) {
      lines.push({
        id: numberIn(body[`lines[${n}].id`]),
        product: body[`lines[${n}].product`],
        quantity: numberIn(body[`lines[${n}].quantity`]),
        price: numberIn(body[`lines[${n}].price`]),
      })
    }
    return { id, title: body.title, lines }
  },
})

app.post('/login', (request, reply) => (request.session.set('user', 'ann'), reply.redirect('/', 303)))
app.get('/saved', async () => [tables.customers.lastSaved(), tables.orders.lastSaved()])
await app.listen(ADDRESS)
announce(app.server)
