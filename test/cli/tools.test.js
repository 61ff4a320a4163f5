import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Validator } from '@seriousme/openapi-schema-validator'
import t from 'tap'
import { fileNeeds, needs } from '../support/backends.js'
import { commandFile, project, REPO } from '../support/folder.js'
import { long } from '../support/long.js'
import { cli, run } from '../support/programs.js'

fileNeeds('serve')

t.test('each subcommand has --help', async (t) => {
  for (const name of ['serve', 'dev', 'init', 'new', 'list', 'explain', 'check', 'openapi']) {
    t.match(await cli(REPO, name, '--help'), { code: 0, stdout: `Usage: front-command ${name}` })
  }
})

t.test('a mistake gets a hint', async (t) => {
  t.match(await cli(REPO, 'serv'), { code: 2, stderr: 'Did you mean "serve"?' })
  t.match(await cli(REPO, 'list', '--jsno'), { code: 2, stderr: '--jsno' })
  t.match(await cli(REPO, 'explain', 'GET'), { code: 2, stderr: 'needs URL' })
})

for (const type of ['module', 'commonjs']) {
  t.test(`init and new, in a package of the type ${type}`, type === 'module' ? {} : long(), async (t) => {
    const root = project({
      'views/unknown.hbs': 'mine',
      'package.json': JSON.stringify({ type, scripts: { start: 'mine' } }),
    })

    await t.test('init keeps what is there', async (t) => {
      t.match(await cli(root, 'init'), { code: 0, stdout: /kept +views\/unknown.hbs/ })
      t.equal(readFileSync(join(root, 'views/unknown.hbs'), 'utf8'), 'mine')
      t.match(JSON.parse(readFileSync(join(root, 'package.json'))), {
        type,
        scripts: { start: 'mine', dev: 'front-command dev' },
      })
    })

    await t.test('new writes a page or a form', async (t) => {
      t.match(await cli(root, 'new', 'Hello'), { code: 0, stdout: 'answers at /hello' })
      t.match(await cli(root, 'new', 'admin/sign-up', '--form'), {
        code: 0,
        stdout: 'src/commands/admin/SignUpCommand.ts',
      })
    })

    await t.test('new refuses a name that is taken, or that leaves the folder', async (t) => {
      t.match(await cli(root, 'new', 'hello', '--form'), { code: 1, stderr: 'FC_FILE_EXISTS' })
      t.equal((await cli(root, 'new', '../Up')).code, 2)
    })

    await t.test('what they wrote passes check, tsc and its own tests', needs('TypeScript'), async (t) => {
      t.match(await cli(root, 'check'), { code: 0 })
      t.match(await run(process.execPath, [join(REPO, 'node_modules/typescript/bin/tsc')], { cwd: root }), {
        code: 0,
        output: /^$/,
      })
      t.match(await run('npm', ['test'], { cwd: root }), { code: 0, stdout: /pass 3/ })
    })
  })
}

/** Two commands at one path. Their files end in `ending`: JavaScript starts in half the time. */
const things = (ending) =>
  project({
    'front.config.js':
      "export default { auth: { rules: { 'admin/**': { role: 'admin' } } }, interceptors: [{ name: 'audit', include: 'admin/**' }], services() { throw new Error('must not start') } }",
    [`src/commands/admin/ShowCommand.${ending}`]: commandFile({
      options: "{ path: '/things/:id', summary: 'One thing' }",
    }),
    [`src/commands/NextCommand.${ending}`]: commandFile({
      options: "{ path: '/things/:id', when: { headers: { version: '2' } }, access: 'user' }",
    }),
  })

t.test('list', async (t) => {
  const root = things('ts')
  t.match((await cli(root, 'list')).stdout, /admin\/Show +GET +\/things\/:id +role admin +audit +One thing/)
  t.match(JSON.parse((await cli(root, 'list', '--json')).stdout)[1], {
    name: 'admin/Show',
    methods: ['GET'],
    paths: ['/things/:id'],
    access: 'role admin',
    interceptors: ['audit'],
  })
})

t.test('explain', async (t) => {
  const root = things('js')
  const explain = async (...args) => (await cli(root, 'explain', ...args)).stdout
  t.match(
    await explain('GET', '/things/7'),
    /Runs +admin\/Show[^]*matches \/things\/:id[^]*id=7[^]*role admin[^]*audit/,
  )
  t.match(await explain('GET', '/things/7', '--header', 'Version: 2'), /Runs +Next/)
  t.match(await explain('get', '/?command=ADMIN/show'), /"command" parameter names it/)
  t.match(await explain('PUT', '/things/7'), /405/)
  t.match(await explain('GET', '/nope'), /Unknown[^]*404/)
})

t.test('check raises no false alarm on the bookshelf', long('TypeScript'), async (t) => {
  t.match(await cli(REPO, 'check'), { code: 0, output: 'No problems found.' })
})

const DANGLING_NAMES = {
  'src/commands/ACommand.ts': commandFile({
    options: "{ form: 'no-form' }",
    process:
      "// this.forward('commented')\n this.forward('page', { layout: 'field' })\n this.forward('paeg', {}, { layout: 'wide' })\n this.redirect('Gone')",
  }),
  'views/page.hbs':
    '{{> row}}\n{{shout a}}\n{{t "no.key"}}\n{{urlFor "Nobody"}} {{urlFor "/a.css"}} {{urlFor "a"}}\n{{#> optional}}{{/optional}}',
}

t.test('check finds each name that leads nowhere, with its line', async (t) => {
  const { code, stderr } = await cli(project(DANGLING_NAMES), 'check')
  t.equal(code, 1)
  for (const problem of [
    'ACommand.ts:3: the view "no-form"',
    'ACommand.ts:6: the view "paeg" does not exist. Did you mean "page"',
    'ACommand.ts:6: the layout "wide"',
    'ACommand.ts:7: the command "Gone"',
    'page.hbs:1: the partial "row"',
    'page.hbs:2: the helper "shout"',
    'page.hbs:3: the message "no.key"',
    'page.hbs:4: the command "Nobody"',
    '8 problems',
  ])
    t.match(stderr, problem)
})

t.test('check reports a syntax error and a clash of paths together', async (t) => {
  const root = project({
    ...DANGLING_NAMES,
    'views/bad.hbs': '\n{{#each}',
    'src/commands/BCommand.ts': commandFile({ options: "{ path: '/a' }" }),
  })
  t.match(
    (await cli(root, 'check')).stderr,
    /views\/bad.hbs:2[^]*FC_PATH_CLASH: src\/commands\/ACommand.ts:3 and src\/commands\/BCommand.ts:3/,
  )
})

t.test('openapi', async (t) => {
  const tree = 'const tree = z.object({ on: z.date(), get kids() { return z.array(tree) } })'
  const version = (n) =>
    commandFile({
      imports: tree,
      options: `{ path: '/trees/*', methods: ['GET', 'POST'], input: tree, output: tree, when: { produces: 'application/vnd.v${n}+json' } }`,
    })
  const [bookshelf, trees] = await Promise.all(
    [REPO, project({ 'src/commands/V1Command.ts': version(1), 'src/commands/V2Command.ts': version(2) })].map(
      async (root) => JSON.parse((await cli(root, 'openapi')).stdout),
    ),
  )
  for (const description of [bookshelf, trees])
    t.strictSame(await new Validator().validate(structuredClone(description)), { valid: true })
  t.match(bookshelf.paths['/books/{id}'], {
    get: { parameters: [{ name: 'id', in: 'path', schema: { type: 'integer' } }], security: undefined },
    put: {
      security: [{ bearer: [] }],
      requestBody: { content: { 'application/json': { schema: { required: ['title', 'author'] } } } },
    },
  })
  t.strictSame(Object.keys(trees.paths['/trees/{rest}'].get.responses[200].content).sort(), [
    'application/vnd.v1+json',
    'application/vnd.v2+json',
  ])
})
