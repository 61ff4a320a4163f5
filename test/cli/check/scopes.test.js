// What the tools know of scopes. All cases share one project, since starting the compiler is the dear part.
import { Validator } from '@seriousme/openapi-schema-validator'
import t from 'tap'
import { fileNeeds } from '../../support/backends.js'
import { commandFile } from '../../support/folder.js'
import { cli } from '../../support/programs.js'
import { checkerIn, typedProject } from './support.js'

fileNeeds('TypeScript', 'serve')

const below = (base, parts) =>
  commandFile({ imports: `import { ${base} } from './bases.js'`, ...parts }).replace(
    'extends FrontCommand',
    `extends ${base}`,
  )
const shows = (view) => `return this.forward('${view}')`

const root = typedProject({
  'front.config.ts': `import { defineConfig } from 'front-command'
    export default defineConfig({
      origin: 'https://app.example', basePath: '/v1',
      services: ({ urlFor }) => ({ link: () => urlFor('Invoices'), full: () => urlFor('Invoices', { org: 'a' }) }),
    })`,
  'src/commands/bases.ts': `import { FrontCommand } from 'front-command'
    export const OrgPage = FrontCommand.with({
      access: 'user',
      scope: { org: { path: '/o/:org', load: ({ request }) => ({ name: request.params.org ?? '' }) } },
    })
    export const ShopPage = FrontCommand.with({ scope: { shop: { host: ':shop.app.example', load: () => ({}) } } })`,
  'src/commands/InvoicesCommand.ts': below('OrgPage', { process: shows('invoices') }),
  'src/commands/api/InvoiceCommand.ts': below('OrgPage', {
    imports: "import { OrgPage } from '../bases.js'",
    options:
      "{ path: 'PUT /invoices/:id', access: { role: ['editor', 'owner'] }, input: z.object({ id: z.int() }) }",
    process: "if (this.input.id === 1) throw new HttpError(409); return this.json(this.urlFor('Invoices'))",
  }),
  'src/commands/api/StockCommand.ts': below('ShopPage', {
    imports: "import { ShopPage } from '../bases.js'",
    options: '{ input: z.object({ shop: z.string() }) }',
    process: "return this.redirect('api/Stock')",
  }),
  'src/commands/HomeCommand.ts': commandFile({
    process: `if (this.user) return this.redirect('Invoices')
      if (this.locale) return this.forwardTo('Invoices', {})
      ${shows('home')}`,
  }),
  'src/commands/InviteCommand.ts': commandFile({
    options: "{ form: 'invite', input: z.object({ role: z.string() }), load: () => ({ role: 'owner' }) }",
    process: "return this.redirect('Home')",
  }),
  'views/invite.hbs': '{{#formFor}}{{inputFor "role"}}{{/formFor}}',
  'views/layouts/main.hbs': `{{#if @scope.org}}{{@scope.org.name}} {{urlFor "Invoices"}}{{/if}}
    {{#if (can "Invoices")}}{{urlFor "Invoices"}}{{/if}} {{#with @scope.org}}{{urlFor "Invoices"}}{{/with}} {{{@body}}}`,
  'views/invoices.hbs': `{{urlFor "api/Invoice" id=1}} {{#formFor "Invoices"}}{{/formFor}} {{urlFor "Invoices" org="b"}}
    {{@scope.org.nmae}}
    {{@scope.ogr}}
    {{urlFor "api/Invoice"}}
    {{urlFor "api/Stock"}}`,
  'views/home.hbs': `{{urlFor "Invoices" org="a"}} {{urlFor "api/Stock" shop="a"}}
    {{urlFor "Invoices"}}
    {{can "Invoices"}}
    {{@scope.org}}`,
  'views/error.hbs': `{{#if @scope}}{{urlFor "Invoices"}}{{/if}}
    {{urlFor "Invoices"}}`,
})

t.test("check wants a scope's variable only where nothing gives it", async (t) => {
  const { findings } = await (await checkerIn(root)).run()
  const lacksOrg = 'InvoicesCommand needs "org". There is no scope here'
  t.match(
    findings.map(({ file, line, message }) => `${file.split('/').at(-1)}:${line} ${message}`),
    [
      `front.config.ts:4 ${lacksOrg}`,
      `HomeCommand.ts:4 ${lacksOrg}`,
      `HomeCommand.ts:5 ${lacksOrg}`,
      /^InviteCommand.ts:3 .* make it a "scope"/,
      `error.hbs:2 ${lacksOrg}`,
      `home.hbs:2 ${lacksOrg}`,
      'home.hbs:3 "can" is always false here',
      'home.hbs:4 "scope" is not a data variable here',
      /^invoices.hbs:2 "nmae" .* Did you mean "name"/,
      /^invoices.hbs:3 "ogr" .* Did you mean "org"/,
      /^invoices.hbs:4 .* needs "id"\. *(\(|$)/,
      /^invoices.hbs:5 .* needs "shop"/,
    ],
  )
  t.equal(findings.length, 12)
})

t.test('list and explain name scopes and hosts', async (t) => {
  const { stdout } = await cli(root, 'list')
  t.match(stdout, /Invoices +GET +\/v1\/o\/:org\/invoices +user and scope org/)
  t.match(stdout, /api\/Stock +GET +:shop.app.example\/v1\/api\/stock +scope shop/)
  const explained = await cli(root, 'explain', 'GET', '/api/stock', '--header', 'Host: a.app.example')
  t.match(explained.stdout, /Runs +api\/Stock[^]*Host +:shop.app.example\n +Variables +shop=a/)
})

t.test('openapi --include gives a description that can be handed out', async (t) => {
  const description = JSON.parse(
    (await cli(root, 'openapi', '--include', 'api/**', '--include', 'Invite')).stdout,
  )
  t.strictSame(await new Validator().validate(structuredClone(description)), { valid: true })
  const { paths, servers } = description
  t.strictSame(servers, [{ url: 'https://app.example/v1' }])
  t.strictSame(Object.keys(paths).sort(), ['/api/stock', '/invite', '/o/{org}/invoices/{id}'])

  const { put } = paths['/o/{org}/invoices/{id}']
  t.strictSame(Object.keys(put.responses), ['401', '403', '404', '409', '2XX'])
  t.match(put.description, 'It needs a signed-in user with the role "editor" or "owner" in this org.')
  const { get } = paths['/api/stock']
  t.strictSame(Object.keys(get.responses), ['303', '404'])
  t.strictSame(get.parameters, [])
  t.match(get.servers, [{ url: 'https://{shop}.app.example/v1', variables: { shop: {} } }])
  t.strictSame(Object.keys(paths['/invite'].get.responses), ['200', '404'])
  t.strictSame(Object.keys(paths['/invite'].post.responses), ['303', '404', '422'])

  t.match(await cli(root, 'openapi', '--include', '/api/*'), { code: 2, stderr: 'matches no command' })
})
