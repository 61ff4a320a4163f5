import express from 'express'
import { engine } from 'express-handlebars'
import { ADDRESS, announce, jsonModel, pageModel, VIEWS } from './work.js'

const app = express()
  .engine('hbs', engine({ extname: '.hbs' }))
  .set('view engine', 'hbs')
  .set('views', VIEWS)
  .disable('etag')
  .disable('x-powered-by')
app.get('/search', (request, response) => response.render('results', pageModel(request.query)))
app.get('/json', (request, response) => response.json(jsonModel(request.query)))
const server = app.listen(ADDRESS, () => announce(server))
