// Forms and controls that a page has only under some condition, which the server must still find when it draws them again.
import t from 'tap'
import { z } from 'zod'
import { command } from '../../support/app.js'
import { clientWith, digestOf, forge, open } from './editing.js'

const answering = (options, methods) => command(options, (self) => self.json(self.input), methods)
const form = { view: 'form', merge: true }
const input = z.object({ title: z.string(), isKept: z.boolean() })
const load = () => ({ title: 'Old', isKept: true })
const SAVED = '{"title":"New","isKept":true}'
const Draft = answering({ methods: ['POST'], input, load })

t.test('a form that only an htmx fragment has', async (t) => {
  const client = await clientWith(
    t,
    { Edit: answering({ form, fragment: 'editor', input, load }), Draft },
    {
      form: '<a hx-get="/edit">Edit</a>',
      'partials/editor': `{{#formFor}}{{inputFor "title"}}{{#buttonFor "Draft"}}Draft{{/buttonFor}}<button>Save</button>{{/formFor}}`,
    },
  )
  const headers = {
    'hx-request': 'true',
    'hx-request-type': 'partial',
    'hx-current-url': 'http://localhost/edit',
  }
  const page = await client.get('/edit', { headers })
  for (const button of ['Save', 'Draft'])
    t.equal((await page.submit({ title: 'New' }, { button, headers })).text, SAVED, button)
})

t.test('a form that the page has only with a query', async (t) => {
  function formModel() {
    return { isEditing: this.request.query.mode === 'edit' }
  }
  const client = await clientWith(
    t,
    { Edit: answering({ form, input, load }, { formModel }) },
    { form: '{{#if isEditing}}{{#formFor "Edit"}}{{inputFor "title"}}{{/formFor}}{{/if}}' },
  )
  const page = await client.get('/edit?mode=edit')
  const headers = { referer: 'http://localhost/edit?mode=edit' }
  t.equal((await page.submit({ title: 'New' }, { headers })).text, SAVED)
})

t.test('buttons by hand that lead to another command', async (t) => {
  const client = await clientWith(
    t,
    {
      Edit: answering({ path: '/edit', form, input, load }),
      Shared: answering({ path: '/edit', when: { params: { do: 'draft' } }, methods: ['POST'], input, load }),
      Draft,
    },
    {
      form: `{{#formFor}}{{inputFor "title"}}<button name="do" value="draft">Named</button>
        <button formaction="/draft">Elsewhere</button>{{/formFor}}`,
    },
  )
  const page = await client.get('/edit')
  const headers = { referer: 'http://localhost/edit' }
  for (const button of ['Named', 'Elsewhere'])
    t.equal((await page.submit({ title: 'New' }, { button, headers })).text, SAVED, button)
})

t.test('a PIN that is asked for only after a refusal is not filled in before', async (t) => {
  const partials = {
    'partials/secret': '<input type="password" name="{{name}}">',
    'partials/secret-for': '{{inputFor name type="password"}}',
    'partials/field': '<input type="{{type}}" name="{{name}}">',
  }
  const controls = [
    '{{inputFor "pin" type="password"}}',
    '<input type="password" name="pin">',
    '{{> secret name="pin"}}',
    '{{> secret-for name="pin"}}',
    '{{> field name="pin" type="password"}}',
  ]
  for (const control of controls) {
    const Edit = command(
      {
        form,
        input: input.extend({ pin: z.string().optional() }),
        load: () => ({ ...load(), pin: '4711' }),
      },
      (self) =>
        self.input.pin === '4711'
          ? self.json({ title: self.input.title, isKept: self.input.isKept })
          : self.reject({ '': 'Confirm with your PIN.' }, { model: { asks: true } }),
    )
    const view = `{{#formFor}}{{inputFor "title"}}{{#if asks}}${control}{{/if}}{{/formFor}}`
    const client = await clientWith(t, { Edit }, { ...partials, form: view })
    const asked = await (await client.get('/edit')).submit({ title: 'New' })
    t.equal(asked.status, 422, control)
    t.equal((await asked.submit({ pin: '4711' })).text, SAVED)
  }
})

t.test("another command's button vouches for no control and no digest", async (t) => {
  const commands = { Other: command({}, (self) => self.text('Other')) }
  const validate = ({ input, record }) =>
    input.card?.pin === record.card.pin ? undefined : { 'card.pin': 'Wrong' }
  const card = await open(
    t,
    { card: z.object({ pin: z.string() }) },
    { card: { pin: '4711' } },
    '{{inputFor "card.pin" type="password"}}',
    { commands, options: { validate } },
  )
  for (const kind of ['text', 'hidden', 'checkbox', 'day']) {
    const _form = forge({ controls: [['card', kind]], isComplete: true })
    const { text } = await card.client.post('/edit', { form: { card: '', _button: ' Other', _form } })
    t.not(text, 'Saved', kind)
  }

  const fields = { name: z.string().min(1), salary: z.int().optional() }
  const { client } = await open(t, fields, { name: 'Ann', salary: 5000 }, '{{inputFor "name"}}', {
    commands,
    form,
  })
  async function answerTo(guess) {
    const _form = forge({
      controls: [
        ['name', 'text'],
        ['salary', 'text'],
      ],
      isComplete: true,
      shown: [['salary', digestOf(`salary ["${guess}"]`)]],
    })
    const { status, errors } = await client.post('/edit', {
      form: { name: '', salary: '1', _button: ' Other', _form },
    })
    return { status, errors }
  }
  t.strictSame(await answerTo(5000), await answerTo(4999))
})
