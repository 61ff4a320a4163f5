// As tsc would compile it: decorators are plain calls.
import 'reflect-metadata'
import { readdirSync } from 'node:fs'
import { Controller, Get, Module, Query, Render } from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { FastifyAdapter } from '@nestjs/platform-fastify'
import { ADDRESS, announce, handlebarsWithPartials, jsonModel, pageModel, VIEWS } from './work.js'

class Books {
  search(query) {
    return pageModel(query)
  }
  json(query) {
    return jsonModel(query)
  }
}
for (const [name, decorators] of Object.entries({
  search: [Get('search'), Render('results')],
  json: [Get('json')],
})) {
  Query()(Books.prototype, name, 0)
  Reflect.decorate(decorators, Books.prototype, name, Object.getOwnPropertyDescriptor(Books.prototype, name))
}
Controller()(Books)

const folder = process.env.CONTROLLERS
const more = await Promise.all(
  (folder ? readdirSync(folder) : []).map(async (file) => (await import(`${folder}/${file}`)).default),
)
class Application {}
Module({ controllers: [Books, ...more] })(Application)

const app = await NestFactory.create(Application, new FastifyAdapter(), { logger: false })
app.setViewEngine({
  engine: { handlebars: handlebarsWithPartials() },
  root: VIEWS,
  viewExt: 'hbs',
  layout: 'layouts/main',
  production: true,
})
await app.listen(ADDRESS)
announce(app.getHttpServer())
