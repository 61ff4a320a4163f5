import { createHmac } from 'node:crypto'
import fc from 'fast-check'
import { createTestClient } from 'front-command/testing'
import t from 'tap'
import { z } from 'zod'
import { command, echo, startApp } from '../../support/app.js'
import { commandFile, project } from '../../support/folder.js'
import { HTML } from '../../support/visitor.js'

const [SECRET, OTHER] = ['s'.repeat(32), 'o'.repeat(32)]
const signed = { expiresIn: 60_000 }
const RUNS = { seed: 22, numRuns: Number(process.env.RUNS ?? 60) }

async function start(t, config) {
  const input = z.strictObject({
    id: z.string(),
    note: z.string().optional(),
    tags: z.array(z.string()).optional(),
    who: z.object({ name: z.string(), role: z.string().optional() }).optional(),
    typed: z.string().optional(),
  })
  const commands = {
    Show: echo({ path: ['/show/:id', '/s'], signed, input }),
    Twin: echo({ path: '/twin/:id', signed, input }),
    File: echo({ path: '/files/*', signed, input: z.object({ '*': z.string() }) }),
    Edit: echo({ path: '/edit/:id', form: 'edit', signed, input }),
    Leave: echo({ methods: ['POST'], signed, input: z.object({ id: z.string() }) }),
    Page: command({}, (self) => self.forward('page', { member: { id: '7' } })),
    Detour: command({}, (self) => self.forwardTo('Show', { id: '1' })),
  }
  const files = {
    'views/edit.hbs':
      '{{#formFor}}{{inputFor "note"}}{{inputFor "typed"}}{{/formFor}}{{#formFor "Edit"}}{{/formFor}}',
    'views/page.hbs': '{{#formFor "Leave" member}}{{/formFor}}',
  }
  let urlFor
  const services = (tools) => (({ urlFor } = tools), {})
  const app = await startApp(t, {
    files,
    commands,
    services,
    origin: 'https://a.test',
    secret: SECRET,
    ...config,
  })
  return { ...app, link: (...args) => urlFor(...args).replace('https://a.test', '') }
}
const actionsOf = ({ text }) =>
  [...text.matchAll(/action="(.*?)"/g)].map(([, action]) =>
    action.replaceAll('&amp;', '&').replaceAll('&#x3D;', '='),
  )

t.test('a link gives its command the input that was signed, and no other', async (t) => {
  const { visitor, link } = await start(t)
  const text = fc
    .string({ unit: 'grapheme', minLength: 1 })
    .filter((one) => one.trim() && !/^\.\.?$/.test(one))
  const inputs = fc.record(
    { id: text, note: text, tags: fc.array(text, { minLength: 1 }), who: fc.record({ name: text }) },
    { requiredKeys: ['id'] },
  )
  const additions = ['note=x', 'tags=x', 'tags[9]=x', 'who.role=x', 'who[role]=x', 'id=other one', 'typed=x']
  await fc.assert(
    fc.asyncProperty(inputs, fc.constantFrom(...additions), async (input, addition) => {
      const address = link('Show', input)
      const [path, query] = address.split('?')
      const id = path.slice('/show/'.length)
      const spellings = [
        address,
        `/SHOW/${id}/?${query}`,
        `/s?${query}&id=${id}`,
        `/?command=show&id=${id}&${query}`,
        `${address}&utm_source=mail&_hsenc=1`,
        `${address}?utm_source=mail`,
      ]
      for (const spelling of spellings) {
        t.strictSame((await visitor.get(spelling)).json(), structuredClone(input), spelling)
      }
      const changed = [`${address}&${encodeURI(addition)}`, `${path}x?${query}`, `/twin/${id}?${query}`, path]
      for (const other of changed) t.equal((await visitor.get(other)).status, 403, other)
    }),
    { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 3) },
  )
  t.strictSame((await visitor.get(link('File', { '*': '/a b/c/' }))).json(), { '*': 'a b/c' })
  t.equal((await visitor.get('/detour')).status, 403, 'forwardTo is no way round')
  t.throws(() => link('Show', { id: 1, other: 2 }), /cannot carry "other"/)
})

t.test('no character of a signature can change', async (t) => {
  const { visitor, link } = await start(t)
  const address = link('Show', { id: 1 })
  const statuses = new Set()
  for (let at = address.indexOf('=') + 1; at < address.length; at++) {
    const other = address.slice(0, at) + (address[at] === 'z' ? 'y' : 'z') + address.slice(at + 1)
    statuses.add((await visitor.get(other)).status).add((await visitor.get(address.slice(0, at))).status)
  }
  t.strictSame([...statuses], [403])
})

t.test('a new link ends in a letter or a digit, and an old one that does not still holds', async (t) => {
  const { visitor, link } = await start(t)
  const ids = Array.from({ length: 500 }, (_, index) => String(index))
  const links = ids.map((id) => link('Show', { id }))
  t.strictSame(
    links.filter((one) => !/[a-z\d]$/i.test(one)),
    [],
  )
  t.equal((await visitor.get(links.find((one) => one.includes('=0')))).status, 200)

  const expiry = Math.ceil(Date.now() / 1000 + 60).toString(36)
  function asRelease12(id) {
    const signedText = JSON.stringify(['signed link', 'Show', expiry, [['id', [id]]]])
    const mac = createHmac('sha256', SECRET).update(signedText).digest('base64url').slice(0, 32)
    return `/show/${id}?_signature=${expiry}.${mac}`
  }
  t.equal((await visitor.get(ids.map(asRelease12).find((one) => /[_-]$/.test(one)))).status, 200)
})

t.test('it expires, and is in no log and no shared cache', async (t) => {
  const { visitor, link, logs } = await start(t)
  const address = link('Show', { id: 1 })
  t.equal((await visitor.get(address)).headers['cache-control'], 'private, no-store')
  await visitor.get(`/page?returnTo=${encodeURIComponent(address)}`)
  const later = Date.now() + 61_001
  t.capture(Date, 'now', () => later)
  t.match(await visitor.get(address, HTML), { status: 410, text: 'This link has expired.' })
  t.match(JSON.stringify(logs), '/show/1?_signature=hidden')
  t.notMatch(JSON.stringify(logs), address.split('.').at(-1))
})

t.test('its form keeps the signature, and its body cannot change what is signed', async (t) => {
  const { visitor, link } = await start(t)
  const given = { id: '1', note: 'a', tags: ['b'], who: { name: 'c' } }
  const actions = actionsOf(await visitor.get(`${link('Edit', given)}&utm_source=mail`))
  t.equal(actions.length, 2)
  for (const action of actions) {
    const form = { id: '2', note: 'x', 'tags[1]': 'x', 'who.role': 'x', typed: 'Mine' }
    t.strictSame((await visitor.post(action, form)).json(), { ...given, typed: 'Mine' })
    const json = { id: '2', tags: ['x'], who: { name: 'x', role: 'x' } }
    t.strictSame((await visitor.send('POST', action, { json })).json(), given)
  }
  const [leave] = actionsOf(await visitor.get('/page'))
  t.strictSame((await visitor.post(leave, { id: '8' })).json(), { id: '7' }, "another command's form")
})

t.test('the first secret signs, and all verify', async (t) => {
  const [old, both, next] = await Promise.all(
    [SECRET, [OTHER, undefined, SECRET], OTHER].map((secret) => start(t, { secret })),
  )
  const status = async (from, to) => (await to.visitor.get(from.link('Show', { id: 1 }))).status
  t.strictSame([await status(old, both), await status(both, next), await status(old, next)], [200, 200, 403])
})

t.test('a missing or short secret stops the start', async (t) => {
  const root = project({
    'src/commands/ResetCommand.js': commandFile({ options: '{ signed: { expiresIn: 1 } }' }),
  })
  for (const secret of [undefined, '', []]) {
    await t.rejects(
      createTestClient({ root, secret }),
      /ResetCommand.js.* is "signed", but the config has no "secret"/,
    )
  }
  await t.rejects(createTestClient({ root, secret: 'hunter2' }), /secret: expected at least 32 characters/)
})
