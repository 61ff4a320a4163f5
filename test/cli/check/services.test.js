// Views outside a response, full addresses and `can`. All cases share one project, since starting the compiler is the dear part.
import t from 'tap'
import { fileNeeds } from '../../support/backends.js'
import { commandFile, writeFiles } from '../../support/folder.js'
import { checkerIn, typedProject } from './support.js'

fileNeeds('TypeScript')

const config = (origin) => `import { defineConfig } from 'front-command'
  import { Mailer } from './src/mailer.js'
  export default defineConfig({ ${origin} services: ({ render, urlFor }) => ({ mail: new Mailer(render, { link: urlFor }) }) })`

const root = typedProject({
  'front.config.ts': config('origin: process.env.NO_SUCH_ORIGIN,'),
  'src/mailer.ts': `import type { Render, UrlFor } from 'front-command'
    export class Mailer {
      constructor(private draw: Render, private tools: { link: UrlFor }) {}
      welcome(name: string) { return this.draw('mail/welcome', { name }) }
      lost() { return this.draw('mail/lots.txt') }
      link() { return this.tools.link('Confrim', { id: 1 }) + this.tools.link('Confirm', { id: 1, from: 'mail' }) }
      reset(token: string) { return this.send('mail/reset', { token }) }
      private send(view: string, model: object) { return this.draw(\`\${view}.txt\`, model, { layout: 'letter' }) }
      render(text: string) { return text }
      own() { return this.render('no view') }
    }`,
  'src/commands/ConfirmCommand.ts': commandFile({
    options: '{ signed: { expiresIn: 1000 }, input: z.object({ id: z.int() }) }',
  }),
  'src/commands/EditCommand.ts': commandFile({
    options: '{ load: () => ({ ownerId: 1 }), allow: ({ user, record }) => user?.id === record.ownerId }',
  }),
  'src/commands/OfficeCommand.ts': commandFile({
    options: "{ access: ({ request }) => request.ip === '::1' }",
  }),
  'src/commands/FeedCommand.ts': commandFile({
    options: "{ when: { produces: 'application/xml' } }",
    process: "return this.forward('feed.xml', { updated: '' })",
  }),
  'src/commands/RobotsCommand.ts': commandFile({ process: "return this.forward('robots.txt')" }),
  'src/commands/PageCommand.ts': commandFile({
    process: "return this.forward('page', { title: '', note: { id: 1 } })",
  }),
  'src/commands/OldCommand.ts': commandFile({
    process:
      "return this.forward('old', { title: '', can: (verb: string) => verb === 'fly', absoluteUrl: (path: string) => path })",
  }),
  'views/layouts/main.hbs':
    '<html dir="{{@direction}}"><script nonce="{{@nonce}}"></script>{{title}}{{{body}}}',
  'views/layouts/letter.hbs': '{{{body}}} {{signature}}',
  'views/mail/welcome.hbs': '{{nmae}} {{@user.id}} {{@locale}} {{urlFor "Page"}}',
  'views/mail/lost.txt.hbs': '',
  'views/mail/reset.txt.hbs': '{{token}} {{tokne}}',
  'views/feed.xml.hbs': '{{updatde}} {{absoluteUrl "Page"}} {{absoluteUrl "Pgae"}}',
  'views/robots.txt.hbs': '',
  'views/page.hbs': `{{#if (can "Edit" note)}}{{/if}} {{#can "Page"}}{{titel}}{{else}}{{title}}{{/can}}
    {{can "Edit"}} {{can "Office"}} {{can "Ofice"}}`,
  'views/old.hbs': '{{#if (can "fly")}}{{absoluteUrl "anything"}}{{/if}}',
})
const linesOf = ({ findings }) => findings.map(({ file, line, message }) => `${file}:${line} ${message}`)
const before = linesOf(await (await checkerIn(root)).run())

t.test('each mistake is reported, and nothing else', async (t) => {
  const expected = [
    /^src\/mailer.ts:5 the view "mail\/lots.txt" does not exist. Did you mean "mail\/lost.txt"/,
    /^src\/mailer.ts:6 the command "Confrim" does not exist/,
    /^src\/mailer.ts:6 "from" is not a parameter of ConfirmCommand/,
    /^views\/feed.xml.hbs:1 "updatde" does not exist/,
    /^views\/feed.xml.hbs:1 the command "Pgae" does not exist/,
    /^views\/layouts\/letter.hbs:1 "signature" does not exist on { token }/,
    /^views\/mail\/reset.txt.hbs:1 "tokne" does not exist on { token }/,
    /^views\/mail\/welcome.hbs:1 "nmae" does not exist on { name }.*\(rendered by mailer.ts:4\)/,
    /^views\/mail\/welcome.hbs:1 "user" is not a data variable here/,
    /^views\/page.hbs:1 "titel" does not exist/,
    /^views\/page.hbs:2 The "allow" of Edit needs a record/,
    /^views\/page.hbs:2 "can" cannot ask the access function of Office/,
    /^views\/page.hbs:2 the command "Ofice" does not exist/,
  ]
  t.match(before, expected)
  t.equal(before.length, expected.length, 'no more', { before })
})

t.test('a full address needs an origin, which may come from the environment', async (t) => {
  writeFiles(root, { 'front.config.ts': config('') })
  const added = linesOf(await (await checkerIn(root)).run()).filter((line) => !before.includes(line))
  t.ok(added.every((line) => line.includes(`needs the config's "origin"`)))
  t.strictSame(
    [...new Set(added.map((line) => line.split(':')[0]))],
    ['src/mailer.ts', 'views/feed.xml.hbs', 'views/mail/welcome.hbs'],
  )
})
