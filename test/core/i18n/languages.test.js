/** The library's own messages in other languages than English. */
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createTestClient } from 'front-command/testing'
import t from 'tap'
import { checkerFor } from '../../../dist/cli/check/check.js'
import { settingsFrom } from '../../../dist/core/api/config.js'
import { BUILT_IN_MESSAGES } from '../../../dist/core/i18n/built-in-messages.js'
import { TRANSLATIONS } from '../../../dist/languages/index.js'
import { commandFile, project, REPO } from '../../support/folder.js'

const STARTER = readFileSync(join(REPO, 'templates/init/locales/en.json'), 'utf8')

const placeholdersOf = (messages) =>
  Object.fromEntries(
    Object.entries(messages).map(([key, text]) => [key, (text.match(/(?<=\{)\w+(?=[,}])/g) ?? []).sort()]),
  )

t.test('each translation has the keys and the placeholders of the English', async (t) => {
  const ofStarter = Object.entries(JSON.parse(STARTER).front).map(([key, text]) => [`front.${key}`, text])
  const files = readdirSync(join(REPO, 'src/languages')).filter((name) => name !== 'index.ts')
  t.strictSame([...TRANSLATIONS.keys()].map((tag) => `${tag}.ts`).sort(), files.sort())
  for (const [tag, load] of TRANSLATIONS) {
    const { messages, issueMessages } = await load()
    t.strictSame(placeholdersOf(messages), placeholdersOf(BUILT_IN_MESSAGES.en), tag)
    t.strictSame(placeholdersOf(issueMessages), placeholdersOf(Object.fromEntries(ofStarter)), tag)
  }
})

async function errorsIn(t, locales, lang) {
  const root = project({
    ...Object.fromEntries(Object.entries(locales).map(([tag, text]) => [`locales/${tag}.json`, text])),
    'src/commands/AskCommand.js': commandFile({
      options: '{ input: z.object({ name: z.string(), code: z.string().min(3) }) }',
    }),
  })
  const client = await createTestClient({ root })
  t.teardown(() => client.close())
  return Object.values((await client.get(`/ask?code=a&lang=${lang}`)).errors)
}

t.test('a page is in one language', async (t) => {
  const german = ['Dieses Feld muss ausgefüllt werden.', 'Geben Sie mindestens 3 Zeichen ein.']
  t.strictSame(await errorsIn(t, { en: STARTER, de: '{}' }, 'de'), german)
  t.strictSame(await errorsIn(t, { en: STARTER, 'de-AT': '{}' }, 'de'), german)
  t.match(
    await errorsIn(t, { de: '{}' }, 'de'),
    [german[0], /^Zu klein/],
    "zod's own, where English has them",
  )
  t.match(await errorsIn(t, { en: '{}', 'zh-CN': '{}', 'zh-TW': '{}' }, 'zh-CN'), ['此项为必填项。'])
  t.match(await errorsIn(t, { en: '{}', 'zh-CN': '{}', 'zh-TW': '{}' }, 'zh-HK'), ['此欄位為必填。'])
  t.match(
    await errorsIn(t, { en: '{}' }, 'de'),
    ['This field is required.'],
    'only where it has the language',
  )
})

t.test("an application's own message wins, also that of a region's language", async (t) => {
  const locales = { en: '{}', de: '{ "front": { "required": "Fehlt." } }', 'de-CH': '{}' }
  t.match(await errorsIn(t, locales, 'de-CH'), ['Fehlt.'])
})

async function warningsOf(files) {
  const { findings } = await checkerFor(settingsFrom({ root: project(files) }), {}).run()
  return findings.map(({ severity, file, line, message }) => `${severity} ${file}:${line} ${message}`)
}

t.test('check warns of a language that the library lacks, until its file has the messages', async (t) => {
  const files = {
    'locales/en.json': '{}',
    'locales/pt-BR.json': '{}',
    'locales/fi.json': JSON.stringify(BUILT_IN_MESSAGES.en),
  }
  const warnings = await warningsOf({ ...files, 'locales/sv.json': '{}' })
  t.match(warnings, [/^warning locales\/sv.json:1 The library has no messages in "sv"/])
  t.equal(warnings.length, 1)
})

t.test('check warns of an apostrophe that turns a placeholder into text', async (t) => {
  const messages = {
    elided: "Le livre d'{name}",
    quoted: "No results for '{name}'",
    inPlural: "{count, plural, one {d'{name}'} other {#}}",
    doubled: "Le livre d''{name}, ''{name}''",
    curly: 'Le livre d’{name}',
    plain: "It's {name}'s",
    braces: "'{'name'}' and '{'{name}'}'",
  }
  const warnings = await warningsOf({ 'locales/fr.json': JSON.stringify({ book: messages }, null, 2) })
  t.match(warnings, [/fr.json:3 In "book.elided".* \{name\} .*two apostrophes/, /:4 In "book.quoted"/, /:5 /])
  t.equal(warnings.length, 3)
})
