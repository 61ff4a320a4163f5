import assert from 'node:assert/strict'
import { rates, target } from '../support/report.js'
import { startFront, startPeer } from '../support/servers.js'
import { compare } from '../support/wrk.js'

const [PAGE, JSON_PATH] = ['/search?title=patterns', '/json?title=patterns']
const BARE = 'Fastify, bare'
const EQUIPPED = 'Fastify, equipped'
const OURS = 'front-command'

export default async function () {
  const servers = {
    [BARE]: await startPeer('fastify'),
    [OURS]: await startFront(),
    [EQUIPPED]: await startPeer('fastify', ['--equipped']),
    NestJS: await startPeer('nest'),
    Hono: await startPeer('hono'),
    Express: await startPeer('express'),
    'node:http, by hand': await startPeer('limit'),
  }
  const logging = {
    'Fastify, bare': await startPeer('fastify', ['--log']),
    [OURS]: await startFront({ level: 'info' }),
  }
  const all = [...Object.entries(servers), ...Object.entries(logging)]
  for (const path of [PAGE, JSON_PATH]) {
    const texts = await Promise.all(all.map(async ([, { url }]) => (await fetch(url + path)).text()))
    for (const [index, [name]] of all.entries()) {
      // express-handlebars drops the line break at the end of each template.
      const seen = (text) => (name === 'Express' ? text.replaceAll('\n', '') : text)
      assert.ok(seen(texts[index]) === seen(texts[0]), `${name} sends another answer for ${path}`)
    }
    console.log(`All send the same ${texts[0].length} bytes for ${path}.`)
  }

  async function measure(title, contenders) {
    const results = await compare(contenders)
    rates(title, results)
    return Object.fromEntries(results.map((result) => [result.name, result]))
  }
  const at = (path, group) => Object.entries(group).map(([name, server]) => ({ name, server, path }))
  const page = await measure('The page', at(PAGE, servers))
  const json = await measure('JSON', at(JSON_PATH, servers))
  await measure('The page, with the request log on', at(PAGE, logging))
  await measure(
    'A signed-in form POST',
    await Promise.all([EQUIPPED, OURS].map((name) => formPost(name, servers[name]))),
  )

  console.log()
  target('page, against bare Fastify', page[OURS].rate / page[BARE].rate, { atLeast: 1.3 })
  target('page, against equipped Fastify', page[OURS].rate / page[EQUIPPED].rate, { atLeast: 2 })
  target('json, against equipped Fastify', json[OURS].rate / json[EQUIPPED].rate, { atLeast: 1.8 })
  target('json, against bare Fastify', json[OURS].rate / json[BARE].rate, { atLeast: 0.8 })
  target('resident memory, against bare Fastify', page[OURS].rss / page[BARE].rss, { atMost: 1.3 })
  for (const [, server] of all) await server.stop()
}

async function formPost(name, server) {
  const post = (path, init) => fetch(server.url + path, { method: 'POST', redirect: 'manual', ...init })
  const cookie = (await post('/login')).headers.get('set-cookie').split(';')[0]
  const headers = {
    cookie,
    'content-type': 'application/x-www-form-urlencoded',
    'sec-fetch-site': 'same-origin',
  }
  assert.equal((await post('/note', { headers, body: 'title=patterns' })).headers.get('location'), PAGE)
  const lines = Object.entries(headers).map(([header, value]) => `wrk.headers['${header}'] = '${value}'`)
  return {
    name,
    server,
    path: '/note',
    lua: ["wrk.method = 'POST'", "wrk.body = 'title=patterns'", ...lines].join('\n'),
  }
}
