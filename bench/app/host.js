// The same application as a plugin, in a Fastify that has nothing else.
import Fastify from 'fastify'
import frontCommand from 'front-command/fastify'
import config from './front.config.js'

const app = Fastify()
await app.register(frontCommand, config)
console.log(`serving at ${await app.listen({ port: 0, host: '127.0.0.1' })}/`)
