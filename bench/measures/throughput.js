import assert from 'node:assert/strict'
import { startCompiled, startOnBun, startPlugin } from '../support/compiled.js'
import { rates, target } from '../support/report.js'
import { startPeer } from '../support/servers.js'
import { compare, luaFor, ratio } from '../support/wrk.js'

const [PAGE, JSON_PATH] = ['/search?title=patterns', '/json?title=patterns']
const BARE = 'Fastify, bare'
const EQUIPPED = 'Fastify, equipped'
const SERVE = 'front-command, serve'
const PLUGIN = 'front-command, the plugin'
const ON_BUN = 'front-command on Bun'
const ELYSIA = 'Elysia on Bun'
const LIMIT = 'node:http, the limit'

export default async function () {
  // Each stands beside those that a target compares it with.
  const servers = {
    [BARE]: await startPeer('fastify'),
    [PLUGIN]: await startPlugin(),
    [LIMIT]: await startPeer('limit'),
    [SERVE]: await startCompiled(),
    [ELYSIA]: await startPeer('elysia', [], { onBun: true }),
    [ON_BUN]: await startOnBun(),
    [EQUIPPED]: await startPeer('fastify', ['--equipped']),
    NestJS: await startPeer('nest'),
    Hono: await startPeer('hono'),
    Express: await startPeer('express'),
  }
  const at = (path, names = Object.keys(servers)) =>
    names.map((name) => ({ name, server: servers[name], path }))
  for (const path of [PAGE, JSON_PATH]) await expectSameAnswers(at(path))

  const page = rates('The page', await compare(at(PAGE)))
  const json = rates('JSON', await compare(at(JSON_PATH), { warmUp: 1 }))
  const alone = at(PAGE, [BARE, PLUGIN, SERVE])
  rates('The page, on one connection', await compare(alone, { connections: 1, warmUp: 0 }))
  const posts = await Promise.all([EQUIPPED, SERVE].map((name) => formPost(name, servers[name])))
  const post = rates('A signed-in form POST', await compare(posts))
  for (const server of Object.values(servers)) await server.stop()

  await compareNew('The page, with the request log on', PAGE, {
    [BARE]: await startPeer('fastify', ['--log']),
    [SERVE]: await startCompiled({ level: 'info' }),
  })
  const sheet = await compareNew('A style sheet', '/app.css', {
    '@fastify/static': await startPeer('fastify', ['--static']),
    [PLUGIN]: await startPlugin(),
    [SERVE]: await startCompiled(),
  })

  console.log()
  const TARGETS = [
    ['page', page, SERVE, BARE, 2.71],
    ['page', page, SERVE, EQUIPPED, 2],
    ['page', page, SERVE, LIMIT, 0.9],
    ['page', page, SERVE, ELYSIA, 1.1],
    ['page', page, PLUGIN, BARE, 1.55],
    ['page', page, ON_BUN, ELYSIA, 1.5],
    ['json', json, ON_BUN, ELYSIA, 0.75],
    ['json', json, SERVE, BARE, 1.14],
    ['json', json, SERVE, EQUIPPED, 1.8],
    ['json', json, PLUGIN, BARE, 1],
    ['form POST', post, SERVE, EQUIPPED, 1.8],
    ['style sheet', sheet, SERVE, '@fastify/static', 3],
    ['style sheet', sheet, PLUGIN, '@fastify/static', 3],
  ]
  for (const [what, results, ours, theirs, atLeast] of TARGETS) {
    target(`${what}: ${ours} against ${theirs}`, ratio(results[ours], results[theirs]), { atLeast })
  }
  for (const [what, results] of Object.entries({ page, json })) {
    target(`${what}: resident memory against ${BARE}`, results[SERVE].rss / results[BARE].rss, {
      atMost: 1.25,
    })
  }
}

async function expectSameAnswers(contenders) {
  const texts = await Promise.all(
    contenders.map(async ({ server, path }) => (await fetch(server.url + path)).text()),
  )
  for (const [index, { name, path }] of contenders.entries()) {
    // express-handlebars drops the line break at the end of each template.
    const seen = (text) => (name === 'Express' ? text.replaceAll('\n', '') : text)
    assert.ok(seen(texts[index]) === seen(texts[0]), `${name} sends another answer for ${path}`)
  }
  console.log(`\nAll send the same ${Buffer.byteLength(texts[0])} bytes for ${contenders[0].path}.`)
}

/** Compares servers that were started for this alone, and stops them. */
async function compareNew(title, path, servers) {
  const contenders = Object.entries(servers).map(([name, server]) => ({ name, server, path }))
  await expectSameAnswers(contenders)
  const results = rates(title, await compare(contenders))
  for (const { server } of contenders) await server.stop()
  return results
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
  return { name, server, path: '/note', lua: luaFor({ method: 'POST', headers, body: 'title=patterns' }) }
}
