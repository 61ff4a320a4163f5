import { createTestClient } from 'front-command/testing'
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
