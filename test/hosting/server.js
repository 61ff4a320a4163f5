/**
 * Serves the application in the working folder below /shop, in the host that the first argument names. Each host
 * is set up as its users would. Bun and Deno run this file too.
 */
/* global Bun, Deno */
import { once } from 'node:events'
import { createServer } from 'node:http'
import process from 'node:process'
import { pathToFileURL } from 'node:url'
import { createApp } from 'front-command/app'

const [name, trustProxy] = process.argv.slice(2)
const { default: config } = await import(pathToFileURL('front.config.js').href)
const ADDRESS = { port: 0, hostname: '127.0.0.1' }

const createShop = () => createApp({ ...config, basePath: '/shop' }, { trustProxy })

async function onNode(app, server) {
  app.attach(server)
  if (!server.listening) await once(server, 'listening')
  return { port: server.address().port, stop: app.close }
}

function onBun(app, fetch) {
  const server = Bun.serve({ ...ADDRESS, fetch })
  app.attach(server)
  return { port: server.port, stop: app.close }
}

async function inExpress(packageName) {
  const { default: express } = await import(packageName)
  const app = await createApp(config)
  const host = express().use(express.json({ limit: '5mb' }), express.urlencoded({ extended: false }))
  if (trustProxy) host.set('trust proxy', trustProxy)
  return onNode(app, host.use('/shop', app.handle).listen(0, ADDRESS.hostname))
}

const HOSTS = {
  async Fastify() {
    const { default: Fastify } = await import('fastify')
    const host = Fastify({ trustProxy, logger: { level: 'warn' } })
    await host.register(import('front-command/fastify'), { ...config, prefix: '/shop' })
    await host.listen({ port: 0, host: ADDRESS.hostname })
    return { port: host.server.address().port, stop: () => host.close() }
  },
  async 'node:http'() {
    const app = await createShop()
    return onNode(app, createServer(app.handle).listen(0, ADDRESS.hostname))
  },
  'Express 4': () => inExpress('express4'),
  'Express 5': () => inExpress('express'),
  async Hono() {
    const [{ Hono }, { serve }] = [await import('hono'), await import('@hono/node-server')]
    const app = await createApp(config, { trustProxy })
    return onNode(app, serve({ ...ADDRESS, fetch: new Hono().mount('/shop', app.fetch).fetch }))
  },
  async 'Hono on Bun'() {
    const { Hono } = await import('hono')
    const app = await createShop()
    return onBun(app, new Hono().all('/shop/*', (c) => app.fetch(c.req.raw, c)).fetch)
  },
  async Bun() {
    const app = await createShop()
    return onBun(app, app.fetch)
  },
  async Deno() {
    const app = await createShop()
    const server = Deno.serve({ ...ADDRESS, onListen() {} }, app.fetch)
    app.attach(server)
    return { port: server.addr.port, stop: app.close }
  },
}

const { port, stop } = await HOSTS[name]()
process.once('SIGTERM', () => void stop())
console.log(`serving at http://127.0.0.1:${port}/`)
