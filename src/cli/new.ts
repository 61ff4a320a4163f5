import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { listFiles, shown } from '../core/base/files.js'
import { FrontError } from '../core/base/front-error.js'
import { conventionalPath } from '../core/commands/routes.js'
import { COMMAND_FILE } from '../core/loading/load-commands.js'
import { loadSettings } from './application.js'
import type { Flags } from './flags.js'
import { readPackageInfo } from './package-info.js'
import { createFile, readTemplate } from './scaffold.js'

export async function run(flags: Flags, [given = '']: string[]): Promise<void> {
  if (!/^([a-z][\w-]*\/)*[a-z][\w-]*$/i.test(given)) {
    throw new FrontError(
      'FC_USAGE',
      `"${given}" is not a command's name. Use one like Hello or admin/AddBook.`,
    )
  }
  const { root, commands, views, basePath } = await loadSettings(flags)
  const folder = given.slice(0, given.lastIndexOf('/') + 1)
  const ownName = given
    .slice(folder.length)
    .replace(/(?:^|[-_]+)(\w?)/g, (_, letter: string) => letter.toUpperCase())
    .replace(/(?<=.)Command$/, '')
  const name = folder + ownName
  const view = conventionalPath(name).slice(1)
  const kind = flags.form ? 'form' : 'page'
  const files = [
    [join(commands, `${name}Command.ts`), `${kind}.ts`],
    [join(views, `${view}.hbs`), `${kind}.hbs`],
    [join(root, 'test', `${view.replaceAll('/', '-')}.test.ts`), `${kind}.test.ts`],
  ] as const

  const twin = (await listFiles(commands)).find(
    (file) => file.replace(COMMAND_FILE, '').toLowerCase() === name.toLowerCase(),
  )
  const taken = twin ? join(commands, twin) : files.find(([path]) => existsSync(path))?.[0]
  if (taken) {
    throw new FrontError(
      'FC_FILE_EXISTS',
      `${shown(root, taken)} exists, so nothing was written. Choose another name.`,
    )
  }

  const runner = readPackageInfo(join(root, 'package.json'))?.devDependencies?.tap ? 'tap' : 'node:test'
  const words: Record<string, string> = {
    __Class__: `${ownName}Command`,
    __Name__: name,
    __view__: view,
    'node:test': runner,
  }
  for (const [path, template] of files) {
    const text = await readTemplate(`new/${template}`)
    await createFile(
      path,
      text.replace(/__\w+?__|node:test/g, (word) => words[word] ?? word),
    )
    console.log(`wrote ${shown(root, path)}`)
  }
  console.log(`\nIt answers at ${basePath}/${view}`)
}
