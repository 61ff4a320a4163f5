import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { APP, CLI, ROOT, startFront, startNode, WORK } from './servers.js'

/** The benchmark's application as plain `tsc` compiles it. Returns its folder. */
export function compiledApp() {
  const folder = join(WORK, 'compiled/app')
  if (existsSync(folder)) return folder
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc')
  execFileSync(process.execPath, [tsc, '--project', APP, '--outDir', join(WORK, 'compiled')], {
    stdio: 'inherit',
  })
  cpSync(join(APP, 'views'), join(folder, 'views'), { recursive: true })
  cpSync(join(ROOT, 'public/app.css'), join(folder, 'public/app.css'))
  return folder
}

export const startCompiled = (options) => startFront({ cwd: compiledApp(), ...options })
export const startPlugin = (options) => startNode(['host.js'], { cwd: compiledApp(), ...options })
export const startOnBun = () => startNode(['bun.js'], { cwd: compiledApp(), onBun: true })

/** The benchmark's application, filled up to 200 commands with a view each, and built. Returns its folder. */
export function largeApp() {
  const folder = join(WORK, 'large/app')
  if (existsSync(folder)) return folder
  cpSync(APP, folder, { recursive: true })
  cpSync(join(ROOT, 'bench/support/books.js'), join(folder, '../support/books.js'))
  cpSync(join(ROOT, 'public/app.css'), join(folder, 'public/app.css'))
  const own = readdirSync(join(APP, 'src/commands')).filter((file) => file.endsWith('Command.ts'))
  for (let n = own.length; n < 200; n++) {
    writeFileSync(join(folder, `src/commands/Item${n}Command.ts`), itemCommand(n))
    writeFileSync(join(folder, `views/item${n}.hbs`), itemView(n))
  }
  execFileSync(process.execPath, [CLI, 'build'], { cwd: folder, stdio: ['ignore', 'ignore', 2] })
  return folder
}

const itemCommand = (n) => `import { FrontCommand } from 'front-command'
import { z } from 'zod'
export default class Item${n}Command extends FrontCommand.with({ ${n % 2 ? `path: '/item${n}/:id', ` : ''}input: z.object({ id: z.int().default(${n}) }) }) {
  process() { const id: number = this.input.id; return this.forward('item${n}', { title: 'Item', id, tags: ['new'] }) }
}`

const itemView = (n) => `<h1>{{title}} ${n}</h1>
{{#if id}}<p>Number {{id}}</p>{{else}}<p>No number</p>{{/if}}
<ul>{{#each tags}}<li>{{this}}</li>{{/each}}</ul>
<a href="{{urlFor "Search" title=title}}">Search</a>
`

export function startBuilt({ level = 'warn', ...options } = {}) {
  return startNode(['dist/server.js', '--port', '0', '--log-level', level], { cwd: largeApp(), ...options })
}
