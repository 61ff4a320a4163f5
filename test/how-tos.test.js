// The how-tos that no other test runs.
import { once } from 'node:events'
import { spawn } from 'node:child_process'
import { symlinkSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import t from 'tap'
import { startApp } from './support/app.js'
import { needs, startRedis } from './support/backends.js'
import { project, REPO } from './support/folder.js'
import { environment, run } from './support/programs.js'
import { samples } from './support/samples.js'
import { until } from './support/visitor.js'

t.test('a nested component gets none of the slots around it', async (t) => {
  const files = samples(
    'slots.md',
    'views/partials/card.hbs',
    'views/partials/modal.hbs',
    'views/shelf.hbs',
    'src/commands/ShelfCommand.ts',
  )
  const { visitor } = await startApp(t, { files })
  t.equal(
    (await visitor.get('/shelf')).text.replace(/\s*(<[^>]*>)\s*/g, '$1'),
    '<article><header><h2>Poetry</h2></header>' +
      '<article><header></header>A card within a card<footer></footer></article>' +
      '<dialog id="help" popover>A modal about Poetry<footer><button popovertarget="help">Close</button></footer></dialog>' +
      '<footer><button popovertarget="help">Help</button></footer></article>',
  )
})

t.test(
  'a cron job and a worker send a translated mail, also after a failure',
  needs('Redis', 'TypeScript'),
  async (t) => {
    const programs = ['src/reminders.ts', 'front.config.ts', 'src/cron.ts', 'src/worker.ts']
    const cwd = project({
      ...samples('jobs.md', ...programs, 'views/mail/due-subject.txt.hbs', 'views/mail/due.txt.hbs'),
      'locales/en.json': '{ "due": { "subject": "Due", "text": "See" } }',
      'locales/de.json':
        '{ "due": { "subject": "{count, plural, one {# Buch} other {# Bücher}} & mehr", "text": "Siehe" } }',
    })
    symlinkSync(join(REPO, 'node_modules/ioredis'), join(cwd, 'node_modules/ioredis'))
    const mails = []
    const mailer = createServer(async (request, response) => {
      response.writeHead(mails.push(await json(request)) === 1 ? 503 : 200).end()
    })
    await once(mailer.listen(0, '127.0.0.1'), 'listening')
    t.teardown(() => mailer.close().closeAllConnections())
    const env = {
      REDIS_URL: (await startRedis(t)).url,
      MAIL_URL: `http://127.0.0.1:${mailer.address().port}`,
    }

    t.match(await run(process.execPath, ['--import=tsx', 'src/cron.ts'], { cwd, env }), { code: 0 })
    for (const count of [1, 2]) {
      const worker = spawn(process.execPath, ['--import=tsx', 'src/worker.ts'], {
        cwd,
        env: environment(env),
        stdio: 'ignore',
      })
      t.teardown(() => worker.kill('SIGKILL'))
      await until(() => mails.length === count, 120_000)
      worker.kill()
      t.strictSame(await once(worker, 'exit'), [0, null])
    }
    const mail = {
      to: 'ann@example.org',
      subject: '2 Bücher & mehr',
      text: 'Siehe https://library.example/loans\n',
    }
    t.strictSame(mails, [mail, mail])

    const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', '--types', 'node']
    t.match(
      await run(process.execPath, [join(REPO, 'node_modules/typescript/bin/tsc'), ...flags, ...programs], {
        cwd,
      }),
      { code: 0, output: /^$/ },
    )
  },
)
