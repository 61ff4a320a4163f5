import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { checkerFor } from '../../../dist/cli/check/check.js'
import { loadSettings } from '../../../dist/cli/application.js'
import { DOCS } from '../../support/docs.js'
import { project, REPO, writeFiles } from '../../support/folder.js'

const STARTER = join(REPO, 'templates/init')

/** An application's folder in which TypeScript, and all else that the repository has, is installed. */
export function typedProject(files = {}) {
  const root = project({ 'tsconfig.json': readFileSync(join(STARTER, 'tsconfig.json')), ...files })
  for (const name of readdirSync(join(REPO, 'node_modules'))) {
    const link = join(root, 'node_modules', name)
    if (!name.startsWith('.') && !existsSync(link)) symlinkSync(join(REPO, 'node_modules', name), link)
  }
  return root
}

function copyOf(source, parts = readdirSync(source)) {
  const root = typedProject()
  for (const part of parts) cpSync(join(source, part), join(root, part), { recursive: true })
  return root
}

export const bookshelf = () =>
  copyOf(REPO, [
    'front.config.ts',
    'tsconfig.json',
    'src/commands',
    'src/bookshelf',
    'views',
    'locales',
    'public',
  ])

export const starter = () => copyOf(STARTER)

export const depot = () => copyOf(join(REPO, 'test/cli/check/depot'))

/** The starter, with the samples of all pages. Each sample names its file on its first line. */
export function docsSamples() {
  const root = starter()
  for (const page of ['README.md', ...DOCS]) {
    const samples = readFileSync(join(REPO, page), 'utf8').matchAll(
      /^```(?:ts|hbs)\n((?:\/\/|\{\{!) (\S+)[^]*?)^```/gm,
    )
    for (const [, code, file] of samples) {
      // There can be only one config, and a command with a format runs only under the config that has it.
      const needsOtherConfig =
        (file === 'front.config.ts' && page !== 'docs/start/tutorial.md') || code.includes("formats: ['xml']")
      if (!needsOtherConfig && !file.startsWith('examples/')) writeFiles(root, { [file]: code })
    }
  }
  return root
}

/** The checker that the command line would make in this folder. It keeps the compiler's work between runs. */
export async function checkerIn(root) {
  const flags = { config: join(root, 'front.config.ts') }
  return checkerFor(await loadSettings(flags), flags)
}

/** The report's findings in the files of one case of a table, each as its line without the place. */
export function findingsOf({ findings }, name) {
  const isOfCase = ({ file }) => new RegExp(`/${name}(\\D|$)`).test(file)
  return findings
    .filter(isOfCase)
    .map(({ severity, message }) => (severity === 'error' ? '' : 'warning: ') + message)
}
