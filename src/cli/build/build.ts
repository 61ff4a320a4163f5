/** `front-command build`. Nothing is written before all has been checked and bundled, so a failure keeps the last build. */
import { join } from 'node:path'
import { shown } from '../../core/base/files.js'
import { loadSettings } from '../application.js'
import { checkerFor } from '../check/check.js'
import { asText, hasErrors } from '../check/output.js'
import type { Flags } from '../flags.js'
import { readPackageInfo } from '../package-info.js'
import { bundleApplication } from './application.js'
import { BundleFailure } from './bundler.js'
import { bundleLibrary } from './library.js'
import { copiesFor, outputFolder, writeOutput } from './output.js'
import { Packages } from './packages.js'

export async function run(flags: Flags): Promise<void> {
  const settings = await loadSettings(flags)
  const out = await outputFolder(flags.out ?? 'dist', settings)
  const report = await checkerFor(settings, flags).run()
  if (hasErrors(report)) return fail(asText(report))
  console.log(asText(report))

  const packages = new Packages(join(out, 'lib'))
  try {
    const application = await bundleApplication(settings, flags, packages)
    const library = await bundleLibrary(application.libraryEntries, packages)
    await writeOutput(out, [...application.files, ...library], await copiesFor(settings))
    for (const warning of [...application.warnings, ...misplaced(packages.needed)]) console.warn(warning)
    console.log(summary(shown(process.cwd(), out), packages.needed, application.placeUsers))
  } catch (error) {
    if (!(error instanceof BundleFailure)) throw error
    fail(error.message)
  }
}

function fail(message: string): void {
  console.error(`${message}\nNothing was built.`)
  process.exitCode = 1
}

function misplaced(needed: string[]): string[] {
  const { dependencies, devDependencies } = readPackageInfo('package.json') ?? {}
  return needed
    .filter((name) => devDependencies?.[name] && !dependencies?.[name])
    .map((name) => `package.json: warning: The server needs "${name}". Move it to "dependencies".`)
}

function summary(out: string, needed: string[], placeUsers: string[]): string {
  const lines = [
    `\nWrote ${out}. Start it with "node ${out}/server.js".`,
    needed.length > 0 ? `It needs these packages installed: ${needed.join(', ')}.` : 'It needs no packages.',
  ]
  if (placeUsers.length > 0) {
    lines.push(
      `What these files find by their own place must be deployed too, beside ${out}: ${placeUsers.join(', ')}.`,
    )
  }
  return lines.join('\n')
}
