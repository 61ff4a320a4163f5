// The depot is an application in another style than the bookshelf: classes, generics, wrappers, partial blocks, a theme.
import { join } from 'node:path'
import { createTestClient } from 'front-command/testing'
import t from 'tap'
import { loadConfig } from '../../../dist/core/loading/load-config.js'
import { fileNeeds } from '../../support/backends.js'
import { describe, mutantsOf, survivors } from './mutations.js'
import { checkerIn, depot } from './support.js'

fileNeeds('TypeScript')

const root = depot()
const checker = await checkerIn(root)

t.test('what is reported is just what the pages leave blank', async (t) => {
  const { findings } = await checker.run()
  t.strictSame(
    findings.map(({ file, line, message }) => `${file}:${line} ${message.split(' ')[0]}`),
    [
      'app/templates/dashboard.hbs:7 "total"',
      'app/templates/dashboard.hbs:7 "sample"',
      'app/templates/layouts/main.hbs:15 "build"',
      // A warning: nothing refuses another member.
      'app/templates/tools/borrow.hbs:3 "options"',
    ],
  )
  const client = await createTestClient(await loadConfig(join(root, 'front.config.ts')))
  t.teardown(() => client.close())
  t.match((await client.get('/')).text, ':  such as </p>', 'each gives the entries of a Map, not its values')
  t.match((await client.get('/nowhere')).text, '<footer></footer>', 'no interceptor adds to the error page')
})

t.test("a generic base class's rows are checked as each command's own type", async (t) => {
  const mutants = mutantsOf(root, { views: 'app/templates', commands: 'app/pages' }).filter(({ file }) =>
    /(members|index)\.hbs$/.test(file),
  )
  t.ok(mutants.length > 20)
  t.strictSame((await survivors(root, checker, mutants)).map(describe), [])
})
