import { createHash } from 'node:crypto'
import { createTestClient } from 'front-command/testing'
import { z } from 'zod'
import { command } from '../../support/app.js'
import { project } from '../../support/folder.js'

/** Command classes, for the files of the projects below to import. */
export const classes = []

/** A test client of an application with these commands. `views` holds the templates by name. */
export async function clientWith(t, commands, views, { files, ...config } = {}) {
  const root = project({
    ...Object.fromEntries(
      Object.entries(commands).map(([name, Class]) => [
        `src/commands/${name}Command.js`,
        `import { classes } from '${import.meta.url}'\nexport default classes[${classes.push(Class) - 1}]`,
      ]),
    ),
    ...Object.fromEntries(Object.entries(views).map(([name, text]) => [`views/${name}.hbs`, text])),
    ...files,
  })
  const client = await createTestClient({ root, ...config })
  t.teardown(() => client.close())
  return client
}

export const manifestIn = ({ text }) => /name="_form" value="([^"]*)"/.exec(text)?.[1]

/** The text of the error that stands at a field. */
export const errorAt = ({ text }, id) => new RegExp(`id="field-${id}-error">([^<]*)`).exec(text)?.[1]

/** What a `_form` holds. */
export const readManifest = (text) => JSON.parse(Buffer.from(text.split('.')[0], 'base64url'))

/** A `_form` of a client's own making, with a checksum that fits. */
export function forge(content) {
  const text = Buffer.from(JSON.stringify(content)).toString('base64url')
  return `${text}.${digestOf(text)}`
}

export const digestOf = (text) => createHash('sha256').update(text).digest('base64url').slice(0, 11)

/**
 * Opens the form of one record, whose fields are `view`. `save` gives the command's input, or else the errors.
 * `after` stands below the form, and `views` and `commands` are further ones.
 */
export async function open(t, fields, record, view, settings = {}) {
  const {
    form = {},
    options,
    methods,
    attributes = 'id="f"',
    after = '',
    views,
    commands,
    ...config
  } = settings
  let input
  const own = { form: { view: 'form', ...form }, input: z.object(fields), load: () => record, ...options }
  const Edit = command(own, (self) => ((input = self.input), self.text('Saved')), methods)
  const client = await clientWith(
    t,
    { Edit, ...commands },
    { form: `{{#formFor ${attributes}}}${view}<button>Save</button>{{/formFor}}${after}`, ...views },
    config,
  )
  const page = await client.get('/edit')
  async function inputOf(sending) {
    input = undefined
    const { errors, error } = await sending
    return input ?? error ?? errors
  }
  return { client, page, inputOf, save: (values, how) => inputOf(page.submit(values, how)) }
}
