import { createTestClient } from 'front-command/testing'
import t from 'tap'
import { commandFile, project } from '../../support/folder.js'

const start = (files, config) => createTestClient({ root: project(files), ...config })
const ok = commandFile("return this.text('ok')")

t.test('commands load in each language, and other files are left alone', async (t) => {
  const client = await start({
    ...Object.fromEntries(
      ['ts', 'mts', 'js', 'mjs'].map((ending) => [`src/commands/In${ending}Command.${ending}`, ok]),
    ),
    'src/commands/deep/WhereCommand.ts': commandFile(
      'return this.text(import.meta.url + suffix)',
      '{}',
      "import { suffix } from '../helper.js'",
    ),
    'src/commands/helper.ts': "export const suffix: string = '!'",
    ...Object.fromEntries(
      [
        'A.d.ts',
        'ACommand.test.ts',
        '.ACommand.ts.swp',
        'ACommand.ts~',
        '.#ACommand.ts',
        'ACommand.d.ts',
      ].map((name) => [`src/commands/${name}`, 'not code (']),
    ),
  })
  for (const ending of ['ts', 'mts', 'js', 'mjs']) t.equal((await client.get(`/in${ending}`)).text, 'ok')
  t.match((await client.get('/deep/where')).text, /src\/commands\/deep\/WhereCommand.ts!$/)
  t.equal((await client.get('/a')).status, 404)
})

t.test("a stack names the command's own file and line", async (t) => {
  const client = await start({ 'src/commands/FailCommand.ts': commandFile("throw new Error('no')") })
  t.match((await client.get('/fail')).error.stack, /src\/commands\/FailCommand.ts:4:/)
})

t.test('a broken or clashing file stops the start, with its name and the mend', async (t) => {
  const at = (path) => commandFile('', `{ path: '${path}' }`)
  const cases = [
    [{ ACommand: 'export default class {\n  oops(' }, /FC_COMMAND_LOAD: src\/commands\/ACommand.ts:2/],
    [{ ACommand: "\nthrow new Error('at load')" }, /ACommand.ts:2: at load/],
    [{ ACommand: "import 'not-installed'" }, /ACommand.ts:1: "not-installed" cannot be found/],
    [{ ACommand: 'export default class {}' }, /ACommand.ts: the default export is not a command. Write/],
    [{ ACommand: commandFile('', "{ acess: 'user' }") }, /ACommand.ts: .*acess/],
    [{ ACommand: commandFile("}\n static access = 'user'; other() {") }, /"static access" has no effect/],
    [{ ACommand: commandFile('', '{ once: true }') }, /"once" needs "form"/],
    [
      { ACommand: at('/x/:id'), BCommand: at('/X/:isbn') },
      /FC_PATH_CLASH: .*ACommand.ts and .*BCommand.ts.*Give one/,
    ],
    [{ ABCommand: ok, 'ABCommand.js': ok }, /FC_COMMAND_CLASH/],
  ]
  for (const [sources, message] of cases) {
    const files = Object.entries(sources).map(([name, text]) => [
      `src/commands/${name.includes('.') ? name : `${name}.ts`}`,
      text,
    ])
    await t.rejects(start(Object.fromEntries(files)), message)
  }
})

t.test('the config is checked', async (t) => {
  await t.rejects(start({}, { hom: 'Home' }), /FC_CONFIG_INVALID.*hom/)
  await t.rejects(start({}, { auth: { default: 'users' } }), /auth.default/)
  await t.rejects(start({}, { interceptors: [{ prehandle() {} }] }), /prehandle/)
  await t.rejects(start({ 'src/commands/HomeCommand.ts': ok }, { home: 'Hom' }), /Did you mean "Home"/)
  await t.rejects(start({}, { home: 'Home' }), /There is no command in .*commands\. .*"root"/)
})

t.test('services are made once and closed at the end', async (t) => {
  const events = []
  const services = () => (events.push('made'), { db: { close: () => events.push('closed') } })
  const client = await start({ 'src/commands/ACommand.ts': ok }, { services })
  await client.get('/a')
  await client.get('/a')
  await client.close()
  t.strictSame(events, ['made', 'closed'])
})
