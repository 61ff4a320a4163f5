import t from 'tap'
import { checkerFor } from '../../../dist/cli/check/check.js'
import { settingsFrom } from '../../../dist/core/api/config.js'
import { commandFile, project } from '../../support/folder.js'

t.test('check warns of options= only where nothing enforces them', async (t) => {
  const root = project({
    'src/commands/EditCommand.js': commandFile({
      options: `{ form: 'edit', choices: { kept: [1], 'lines.kept': [1] }, input: z.object({
        free: z.int(), tags: z.array(z.string()), kept: z.int(), size: z.enum(['s']), sizes: z.array(z.enum(['s'])),
        isOn: z.boolean(), lines: z.array(z.object({ free: z.int(), kept: z.int() })) }) }`,
    }),
    'views/edit.hbs': `{{#formFor}}
      {{inputFor "free" options=all}}
      {{inputFor "tags" options=all}}
      {{inputFor "kept" options=all}}{{inputFor "size" options=all}}{{inputFor "sizes" options=all}}{{inputFor "isOn" options=all}}
      {{#rowsFor "lines"}}
        {{inputFor "free" options=all}}
        {{inputFor "kept" options=all}}
      {{/rowsFor}}{{refreshForm}}{{/formFor}}`,
  })
  const { findings } = await checkerFor(settingsFrom({ root }), {}).run()
  t.strictSame(
    findings.map(({ severity, line, message }) => [
      severity,
      line,
      /"choices", under "(.*)"/.exec(message)?.[1],
    ]),
    [
      ['warning', 2, 'free'],
      ['warning', 3, 'tags'],
      ['warning', 6, 'lines.free'],
    ],
  )
})

t.test("check warns of a button's command that lacks the form's choices", async (t) => {
  const input = 'input: z.object({ customer: z.int() })'
  const root = project({
    'src/commands/EditCommand.js': commandFile({
      options: `{ form: 'edit', choices: { customer: [1] }, ${input} }`,
    }),
    'src/commands/DraftCommand.js': commandFile({ options: `{ methods: ['POST'], ${input} }` }),
    'src/commands/PreviewCommand.js': commandFile({
      options: `{ methods: ['POST'], choices: { customer: [1] }, ${input} }`,
    }),
    'src/commands/DeleteCommand.js': commandFile({ options: `{ methods: ['POST'] }` }),
    'views/edit.hbs': `{{#formFor}}{{inputFor "customer"}}
      {{#buttonFor "Draft"}}Draft{{/buttonFor}}
      {{#buttonFor "Preview"}}Preview{{/buttonFor}}{{#buttonFor "Delete"}}Delete{{/buttonFor}}{{/formFor}}`,
  })
  const { findings } = await checkerFor(settingsFrom({ root }), {}).run()
  t.equal(findings.length, 1)
  t.match(findings[0], { severity: 'warning', line: 2, message: /"choices" for "customer", and Draft/ })
})
