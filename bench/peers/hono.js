import { serve } from '@hono/node-server'
import { Hono } from 'hono'
import { announce, compile, handlebarsWithPartials, jsonModel, pageModel } from './work.js'

handlebarsWithPartials()
const [layout, results] = [compile('layouts/main'), compile('results')]
const app = new Hono()
app.get('/search', (c) => {
  const model = pageModel(c.req.query())
  return c.html(layout({ ...model, body: results(model) }))
})
app.get('/json', (c) => c.json(jsonModel(c.req.query())))
const server = serve({ fetch: app.fetch, port: 0, hostname: '127.0.0.1' }, () => announce(server))
