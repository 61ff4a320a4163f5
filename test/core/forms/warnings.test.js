// What `dev` says where a form does not do what its author expects.
import t from 'tap'
import { fillForm } from '../../../dist/testing/html-form.js'
import { fileNeeds } from '../../support/backends.js'
import { commandFile, project } from '../../support/folder.js'
import { serve } from '../../support/programs.js'
import { until } from '../../support/visitor.js'

fileNeeds('serve')

const cwd = project({
  'views/edit.hbs': `{{#formFor}}<select name="owner"><option>Ann</option></select>
    <select name="state"><option>new</option><option selected>open</option></select>{{/formFor}}`,
  'src/commands/EditCommand.js': commandFile({
    options: `{
      form: { view: 'edit', merge: true },
      input: z.object({ owner: z.string(), state: z.string(), tags: z.array(z.string()) }),
      load: () => ({ owner: 'Bob', state: 'open', tags: ['x'] }),
    }`,
    process: 'return this.json(this.input)',
  }),
})

t.test('a select that lacks the stored value, and a field that the form did not draw', async (t) => {
  const server = await serve(t, { cwd, subcommand: 'dev' })
  const { entries } = fillForm((await server.visitor.get('/edit')).text, { tags: 'y' }, { force: true })
  await server.visitor.post('/edit', String(new URLSearchParams(entries)))
  await until(() => server.output.includes('scripted='))
  t.strictSame(server.output.match(/(?<=(<select name=|received )\\?")\w+/g), ['owner', 'tags'])
})
