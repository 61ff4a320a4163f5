/** What `list`, `explain`, `openapi` and `init` know of `allow`, `signed`, `authenticate` and `errorBody`. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Validator } from '@seriousme/openapi-schema-validator'
import t from 'tap'
import { fileNeeds } from '../support/backends.js'
import { commandFile, project } from '../support/folder.js'
import { cli } from '../support/programs.js'

fileNeeds('serve')

const cwd = project({
  'front.config.js': 'export default {}',
  'api.config.js': 'export default { errorBody: () => ({}), auth: { authenticate() {} } }',
  'src/commands/EditCommand.js': commandFile({ options: "{ access: 'user', allow: () => true }" }),
  'src/commands/ReadCommand.js': commandFile({ options: '{ allow: () => true }' }),
  'src/commands/ResetCommand.js': commandFile({ options: '{ signed: { expiresIn: 5000 } }' }),
})

t.test('list and explain name the rules, and need no secret', async (t) => {
  const listed = JSON.parse((await cli(cwd, 'list', '--json')).stdout)
  t.strictSame(
    listed.map(({ access }) => access),
    ['user and allow', 'allow', 'signed link'],
  )
  t.match((await cli(cwd, 'explain', 'GET', '/reset')).stdout, /Access +signed link\n +Link .* 5000 ms/)
})

t.test('openapi says only what is true', async (t) => {
  const plain = JSON.parse((await cli(cwd, 'openapi')).stdout)
  t.strictSame(plain.paths['/read'].get.security, [{ session: [] }, {}])
  t.strictSame(Object.keys(plain.paths['/read'].get.responses), ['200', '401', '403'])
  t.strictSame(Object.keys(plain.paths['/reset'].get.responses), ['200', '403', '410'])
  t.hasStrict(plain.paths['/reset'].get.parameters, [{ name: '_signature', required: true }])

  const { stdout } = await cli(cwd, 'openapi', '--config', 'api.config.js')
  t.notMatch(stdout, /problem|"security"/i)
  t.strictSame(JSON.parse(stdout).paths['/edit'].get.responses[403].content, { 'application/json': {} })
  for (const description of [plain, JSON.parse(stdout)])
    t.ok((await new Validator().validate(description)).valid)
})

t.test('init writes a secret, and only where git does not look', async (t) => {
  const root = project()
  await cli(root, 'init')
  t.match(readFileSync(join(root, '.env'), 'utf8'), /^SECRET=[\w-]{43}$/m)
  t.match(readFileSync(join(root, '.env.example'), 'utf8'), /^SECRET=$/m)
})
