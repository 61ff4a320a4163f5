// How long `check` takes: from a cold start against tsc, again under `dev` after an edit, and with many views.
import { execFileSync } from 'node:child_process'
import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { bookshelf, checkerIn, starter, typedProject } from '../../test/cli/check/support.js'
import { REPO } from '../../test/support/folder.js'
import { table, target } from '../support/report.js'

const ROUNDS = 3
const CHECK = [join(REPO, 'dist/cli/main.js'), 'check']
const TSC = [join(REPO, 'node_modules/typescript/bin/tsc')]

/** The median seconds of each task. They take turns, so that a busy moment slows all of them. */
async function seconds(...tasks) {
  const times = tasks.map(() => [])
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, task] of tasks.entries()) {
      const start = performance.now()
      await task()
      times[index].push((performance.now() - start) / 1000)
    }
  }
  return times.map((all) => all.sort((a, b) => a - b)[Math.floor(ROUNDS / 2)])
}

const program = (args, cwd) => () => execFileSync(process.execPath, args, { cwd })

/** Each view has a command and a schema of its own, and all share a layout and a partial. */
function projectWith(views) {
  const files = {
    'front.config.ts': 'export default {}',
    'views/layouts/main.hbs': '<title>{{heading}}</title>{{#if @user}}{{@user.id}}{{/if}}{{{body}}}',
    'views/partials/row.hbs': '<a href="{{urlFor "Page0" page=id}}">{{name}}</a>',
  }
  for (let page = 0; page < views; page++) {
    files[`views/page${page}.hbs`] =
      `{{#each rows}}{{> row}} {{#if flag}}{{own${page}}} {{../heading}}{{/if}}{{/each}} {{@input.page}}`
    files[`src/commands/Page${page}Command.ts`] = `
      import { FrontCommand } from 'front-command'
      import { z } from 'zod'
      export default class extends FrontCommand.with({ input: z.object({ page: z.int().default(1) }) }) {
        process() {
          const rows = [1, 2].map((id) => ({ id, name: 'Name', flag: id > 1, own${page}: this.input.page }))
          return this.forward('page${page}', { heading: 'Page', rows })
        }
      }`
  }
  return typedProject(files)
}

async function speed() {
  const rows = []
  for (const [name, root, view, command] of [
    ['bookshelf', bookshelf(), 'views/book.hbs', 'src/commands/SearchCommand.ts'],
    ['starter', starter(), 'views/book-found.hbs', 'src/commands/SearchCommand.ts'],
  ]) {
    const [cold, tsc] = await seconds(program(CHECK, root), program(TSC, root))
    const checker = await checkerIn(root)
    await checker.run()
    const afterEditOf = (file) => () => (appendFileSync(join(root, file), '\n'), checker.run())
    const [afterView, afterCommand] = await seconds(afterEditOf(view), afterEditOf(command))
    rows.push({ name, cold, tsc, afterView, afterCommand })
  }
  table(
    'Seconds for a check',
    ['Application', 'Cold', 'tsc', 'Warm, after a view changed', 'Warm, after a command changed'],
    rows.map(({ name, ...times }) => [name, ...Object.values(times).map((time) => time.toFixed(2))]),
  )
  for (const { name, cold, tsc, afterView, afterCommand } of rows) {
    target(`${name}, cold, against tsc`, cold / tsc, { atMost: 1.5 })
    target(`${name}, warm, in seconds`, Math.max(afterView, afterCommand), { atMost: 0.5 })
  }
}

async function growth() {
  const sizes = [50, 500]
  const times = await seconds(...sizes.map((views) => program(CHECK, projectWith(views))))
  table(
    'Seconds for a cold check',
    ['Views', 'Seconds'],
    sizes.map((views, index) => [views, times[index].toFixed(2)]),
  )
  target('ten times the views', times[1] / times[0], { atMost: 12 })
}

export default async function () {
  await speed()
  await growth()
}
