import assert from 'node:assert/strict'
import { join } from 'node:path'
import { fillForm } from '../../dist/testing/html-form.js'
import { rates, target } from '../support/report.js'
import { ROOT, startFront, startPeer } from '../support/servers.js'
import { compare, luaFor, ratio } from '../support/wrk.js'

const BY_HAND = 'By hand, on equipped Fastify'
const OURS = 'front-command'
const FORMS = [
  { title: 'Ten fields', path: '/customers/1/edit', typed: { name: 'Miller & Sons' }, atLeast: 1 },
  { title: '100 rows', path: '/orders/1/edit', typed: { title: 'Summer stock' } },
]

/**
 * An edit form with `merge`, for a visitor who is signed in, against the same page written by hand.
 * `ONLY='Ten fields, GET'` picks the cases whose title has that text. `PROFILE=folder` writes a CPU profile there.
 */
export default async function () {
  const { ONLY = '', PROFILE } = process.env
  const nodeFlags = PROFILE ? ['--cpu-prof', `--cpu-prof-dir=${PROFILE}`] : []
  const servers = {
    [BY_HAND]: await startPeer('forms/server'),
    [OURS]: await startFront({ cwd: join(ROOT, 'bench/forms'), nodeFlags }),
  }
  for (const form of FORMS) {
    const [theirs, ours] = await Promise.all(Object.values(servers).map((server) => edit(server, form)))
    assert.deepEqual(ours.fields, theirs.fields, 'Both pages have the same controls and values.')
    assert.deepEqual(ours.saved, theirs.saved, 'Both save the same record.')

    for (const method of ['GET', 'POST']) {
      const title = `${form.title}, ${method}`
      if (!title.includes(ONLY)) continue
      const contenders = Object.entries({ [BY_HAND]: theirs, [OURS]: ours }).map(([name, { requests }]) => ({
        name,
        server: servers[name],
        path: form.path,
        lua: luaFor({ method, ...requests[method] }),
      }))
      const sizes = `${ours.bytes[method]} bytes, and by hand ${theirs.bytes[method]}`
      const results = rates(`${title}: ${sizes}`, await compare(contenders))
      if (form.atLeast) {
        target(`${title}, against by hand`, ratio(results[OURS], results[BY_HAND]), form)
      }
    }
  }
  for (const server of Object.values(servers)) await server.stop()
}

/** Signs in, opens the form, changes one field and saves, as a browser would. */
async function edit({ url }, { path, typed }) {
  const signedIn = await fetch(`${url}/login`, { method: 'POST', redirect: 'manual' })
  const cookie = signedIn.headers.get('set-cookie').split(';')[0]
  const headers = { cookie, accept: 'text/html', 'sec-fetch-site': 'same-origin' }
  const page = await (await fetch(url + path, { headers })).text()

  const { entries } = fillForm(page, typed)
  const post = {
    headers: { ...headers, 'content-type': 'application/x-www-form-urlencoded' },
    body: new URLSearchParams(entries).toString(),
  }
  const answer = await fetch(url + path, { method: 'POST', redirect: 'manual', ...post })
  assert.deepEqual([answer.status, answer.headers.get('location')], [303, path])

  return {
    requests: { GET: { headers }, POST: post },
    bytes: { GET: Buffer.byteLength(page), POST: post.body.length },
    // Each side has hidden fields of its own.
    fields: entries.filter(([name]) => !/^_|\._row$|^version$|\.id$/.test(name)),
    saved: await (await fetch(`${url}/saved`)).json(),
  }
}
