/** Header values, language tags and paths that are easy to spell wrongly. */
import t from 'tap'
import { z } from 'zod'
import { command, echo, says, startApp } from '../../support/app.js'
import { needs } from '../../support/backends.js'
import { commandFile, project } from '../../support/folder.js'
import { serve } from '../../support/programs.js'
import { JSON_ONLY } from '../../support/visitor.js'

t.test(
  'a Latin-1 header is the same bytes before any body, under serve and in a host',
  needs('serve'),
  async (t) => {
    const files = {
      'src/commands/NameCommand.ts': commandFile({
        process: `const { body, as } = this.request.query as Record<string, string>
        const headers = { 'x-name': 'José' }
        return as === 'file' ? this.file(new Blob([body]), { headers }) : this.text(body, { headers })`,
      }),
    }
    for (const { visitor } of [await serve(t, { cwd: project(files) }), await startApp(t, { files })]) {
      for (const body of ['', 'plain', 'Zoë 日本']) {
        for (const as of ['text', 'file']) {
          const { headers, text } = await visitor.get(`/name?${new URLSearchParams({ body, as })}`)
          t.strictSame([headers['x-name'], text], ['José', body])
        }
      }
    }
  },
)

t.test('languages are matched by script, and by their other codes', async (t) => {
  const tags = ['en', 'zh-CN', 'zh-TW', 'nb', 'he', 'sr-Latn', 'sr', 'es-MX']
  const { visitor } = await startApp(t, {
    files: Object.fromEntries(tags.map((tag) => [`locales/${tag}.json`, '{}'])),
    commands: {
      Tag: command({}, (self) => self.text(self.locale)),
      Short: echo({ input: z.object({ word: z.string().min(5) }) }),
    },
  })
  const WISHES = {
    'zh-Hant-TW': 'zh-TW',
    'zh-Hant': 'zh-TW',
    'zh-HK': 'zh-TW',
    'zh-Hans-SG': 'zh-CN',
    zh: 'zh-CN',
    no: 'nb',
    iw: 'he',
    'sr-Latn-RS': 'sr-Latn',
    'sr-RS': 'sr',
    'es-ES': 'es-MX',
    'x-made-up, de, 12-34': 'en',
  }
  for (const [wish, tag] of Object.entries(WISHES)) {
    t.equal((await visitor.get('/tag', { 'accept-language': wish })).text, tag, wish)
  }
  for (const [wish, zodName] of [
    ['nb', 'no'],
    ['zh-Hant', 'zhTW'],
  ]) {
    const { errors } = (await visitor.get('/short?word=a', { ...JSON_ONLY, 'accept-language': wish })).json()
    const { error } = z.string().min(5).safeParse('a', { error: z.locales[zodName]().localeError })
    t.equal(errors[0].message, error.issues[0].message, wish)
  }
})

t.test('urlFor refuses a path variable that would lead elsewhere', async (t) => {
  const { visitor, logLineOf } = await startApp(t, {
    commands: {
      Tag: says('', { path: '/tags/:name' }),
      File: says('', { path: '/files/*' }),
      Link: command({}, (self) => {
        const { to, value } = self.request.query
        return self.text(self.urlFor(to, to === 'Tag' ? { name: value } : { '*': value }))
      }),
    },
  })
  const link = (to, value) => visitor.get(`/link?${new URLSearchParams({ to, value })}`)
  for (const [to, value] of [
    ['Tag', '..'],
    ['Tag', '.'],
    ['File', 'a/../../b'],
  ]) {
    t.match(
      await logLineOf(await link(to, value)),
      { status: 500, err: { message: /leads elsewhere/ } },
      value,
    )
  }
  t.equal((await link('Tag', '...')).text, '/tags/...')
  t.equal((await link('Tag', '../a')).text, '/tags/..%2Fa')
})
