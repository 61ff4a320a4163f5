import { existsSync, mkdirSync, symlinkSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { REPO } from '../support/folder.js'

/** Options for a test that needs this program. */
export function needsProgram(name) {
  const isThere = process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, name)))
  return { skip: !isThere && `not installed: ${name}` }
}

/** As npm would have installed it. */
export function withExecutable(root) {
  mkdirSync(join(root, 'node_modules/.bin'))
  symlinkSync(join(REPO, 'dist/cli/main.js'), join(root, 'node_modules/.bin/front-command'))
  return root
}
