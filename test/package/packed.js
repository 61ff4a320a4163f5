/** What the tests of the packed library share. They are apart from `npm test`, since they need the registry. */
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { emptyFolder, REPO } from '../support/folder.js'
import { run, startProgram } from '../support/programs.js'

export const SLOW = { timeout: 600_000 }
export const INSTALLED_CLI = 'node_modules/front-command/dist/cli/main.js'

/** Resolves to what the program prints, and rejects if it fails. */
export async function must(cwd, file, ...args) {
  const { code, output, stdout } = await run(file, args, { cwd })
  if (code !== 0) throw new Error(`${file} ${args.join(' ')}: ${output}`)
  return stdout
}

export async function pack() {
  const folder = emptyFolder()
  await must(REPO, 'npm', 'pack', '--pack-destination', folder)
  return join(folder, readdirSync(folder)[0])
}

export function install(cwd, ...packages) {
  return must(cwd, 'npm', 'install', '--prefix', '.', '--no-audit', '--no-fund', ...packages)
}

/** What `init` writes into an empty folder, with these packages installed beside the library. */
export async function starterWith(...packages) {
  const cwd = emptyFolder()
  await install(cwd, await pack(), ...packages)
  await must(cwd, process.execPath, INSTALLED_CLI, 'init')
  await install(cwd)
  return cwd
}

export function serveInstalled(t, cwd, { nodeFlags = [], args = [], env } = {}) {
  const all = [...nodeFlags, INSTALLED_CLI, 'serve', '--port', '0', ...args]
  return startProgram(t, process.execPath, all, { cwd, env })
}
