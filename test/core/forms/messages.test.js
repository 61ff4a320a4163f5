import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { z } from 'zod'
import { command, echo, startApp } from '../../support/app.js'
import { REPO } from '../../support/folder.js'
import { JSON_ONLY } from '../../support/visitor.js'

const STARTER = { 'locales/en.json': readFileSync(join(REPO, 'templates/init/locales/en.json')) }

/** The schema, what is typed, and the message. */
const FAILURES = [
  [z.string().min(3), 'a', 'Enter at least 3 characters.'],
  [z.string().min(3), '', 'This field is required.'],
  [z.string().max(1), 'ab', 'Enter at most 1 character.'],
  [z.array(z.enum(['a'])).min(1), '', 'At least 1 is needed.'],
  [z.set(z.string()).max(0), 'a', 'At most 0 are allowed.'],
  [z.int().min(1900), '5', 'Enter 1900 or more.'],
  [z.bigint().max(9007199254740993n), '9007199254740994', 'Enter 9007199254740993 or less.'],
  [z.number().positive(), '0', 'Enter more than 0.'],
  [z.number().lt(0.0005), '1', 'Enter less than 0.0005.'],
  [z.enum(['a', 'b']), 'c', 'Choose one of the options.'],
  [z.email(), 'a', 'Enter an e-mail address such as name@example.org.'],
  [z.url(), 'a', 'Enter an address such as https://example.org.'],
  [z.string().regex(/^\d+$/), 'a', 'This is not in the expected format.'],
  [z.string().min(3, 'Its own.'), 'a', 'Its own.'],
  [z.date().min(new Date('2026-01-01')), '2020-01-01', 'The earliest is January 1, 2026.'],
  [z.date().max(new Date('2026-01-01T09:30Z')), '2030-01-01', /^The latest is January 1, 2026\D+9:30\sAM.$/],
]

async function messagesFor(t, files, failures) {
  const input = z.object(Object.fromEntries(failures.map(([schema], n) => [`f${n}`, schema])))
  const { visitor } = await startApp(t, { files, commands: { Save: echo({ methods: ['POST'], input }) } })
  const form = failures.map(([, typed], n) => `f${n}=${typed}`).join('&')
  return (await visitor.post('/save', form, JSON_ONLY)).json().errors.map(({ message }) => message)
}

t.test("the starter's messages word the ordinary failures", async (t) => {
  const messages = await messagesFor(t, STARTER, FAILURES)
  for (const [n, [, , expected]] of FAILURES.entries()) t.match(messages[n], expected)
})

t.test("without them the words are zod's, but for a date's bound", async (t) => {
  const failures = [FAILURES[0], FAILURES.at(-2)]
  t.match(await messagesFor(t, {}, failures), [/^Too small/, 'The earliest is January 1, 2026.'])
  t.match(await messagesFor(t, { 'locales/es.json': '{}' }, failures), [/^Demasiado/, '1 de enero de 2026'])
})

t.test("a file's max is worded like the limit of all files", async (t) => {
  const Save = echo({ methods: ['POST'], input: z.object({ file: z.file().max(2048) }) })
  const { origin } = await startApp(t, { commands: { Save } })
  const body = new FormData()
  body.set('file', new File(['x'.repeat(2049)], 'a.txt'))
  const response = await fetch(`${origin}/save`, { method: 'POST', body, headers: JSON_ONLY })
  t.strictSame((await response.json()).errors, [{ field: 'file', message: 'The file is larger than 2 KB.' }])
})

t.test("a limit is written with the language's decimal sign", async (t) => {
  const files = { 'locales/de.json': '{ "front": { "tooSmall": "Mindestens {limit}." } }' }
  t.strictSame(await messagesFor(t, files, [[z.number().min(0.5), '0']]), ['Mindestens 0,5.'])
})

t.test('the summary names a field of errorsFor by its label', async (t) => {
  const Invite = command({ form: 'invite', input: z.object({ guests: z.array(z.string()).min(1) }) })
  const files = {
    'views/invite.hbs': '{{#formFor}}{{errorsFor "guests"}}{{/formFor}}',
    'locales/en.json': '{ "fields": { "guests": "Who comes", "guests.name": "Guest" } }',
  }
  const { visitor } = await startApp(t, { files, commands: { Invite } })
  t.match((await visitor.post('/invite', '')).text, '<li>Who comes: ')
})
