import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { startFront, WORK } from './servers.js'

/** Serves an application that is made of these files: their texts, by path. */
export function startSmallApp(files, options) {
  const cwd = mkdtempSync(join(WORK, 'app-'))
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true })
    writeFileSync(join(cwd, path), content)
  }
  return startFront({ cwd, ...options })
}

/** The text of a command's file, from the source text of its options, of `process()` and of other members. */
export const commandText = (options, process, members = '') => `
  import { FrontCommand } from 'front-command'
  import { z } from 'zod'
  export default class extends FrontCommand.with(${options}) {
    process() { ${process} }
    ${members}
  }`
