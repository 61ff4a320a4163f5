// Runs on Bun.
import { Elysia } from 'elysia'
import { compile, handlebarsWithPartials, HTML, jsonModel, pageModel } from './work.js'

handlebarsWithPartials()
const [layout, results] = [compile('layouts/main'), compile('results')]
new Elysia()
  .get('/search', ({ query }) => {
    const model = pageModel(query)
    return new Response(layout({ ...model, body: results(model) }), { headers: { 'content-type': HTML } })
  })
  .get('/json', ({ query }) => jsonModel(query))
  .listen({ port: 0, hostname: '127.0.0.1' }, ({ port }) =>
    console.log(`serving at http://127.0.0.1:${port}/`),
  )
