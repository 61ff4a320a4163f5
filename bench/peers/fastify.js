import view from '@fastify/view'
import Fastify from 'fastify'
import {
  ADDRESS,
  announce,
  equip,
  handlebarsWithPartials,
  jsonModel,
  pageModel,
  PUBLIC,
  titleOf,
  VIEWS,
} from './work.js'

const app = Fastify({ logger: process.argv.includes('--log') })
await app.register(view, {
  engine: { handlebars: handlebarsWithPartials() },
  root: VIEWS,
  viewExt: 'hbs',
  layout: 'layouts/main',
  production: true,
})

if (process.argv.includes('--equipped')) {
  await equip(app)
  app.post('/login', (request, reply) => (request.session.set('user', 'ann'), reply.redirect('/', 303)))
  app.post('/note', (request, reply) => {
    if (!request.session.get('user')) return reply.code(401).send()
    return reply.redirect(`/search?title=${encodeURIComponent(titleOf(request.body))}`, 303)
  })
}

if (process.argv.includes('--static')) await app.register(import('@fastify/static'), { root: PUBLIC })

const response = {
  200: { type: 'object', properties: { id: { type: 'integer' }, content: { type: 'string' } } },
}
app.get('/search', (request, reply) => reply.viewAsync('results', pageModel(request.query)))
app.get('/json', { schema: { response } }, (request, reply) => void reply.send(jsonModel(request.query)))
await app.listen(ADDRESS)
announce(app.server)
