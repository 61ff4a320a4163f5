// Makes a fresh clone ready: installs if the lock file is new, and builds what has changed. `--types` adds the declarations.
// `--package` builds as `npm pack` does, so that tests which pack side by side find nothing left to build.
import { execSync } from 'node:child_process'
import { buildCode, buildPackage, buildTypes, changedAt } from './build.js'

const isInstalling = process.env.npm_lifecycle_event === 'prepare'

const installedAt = changedAt('node_modules/.package-lock.json')
if (
  !changedAt('node_modules/typescript') ||
  (!isInstalling && installedAt < changedAt('package-lock.json') - 5000)
) {
  // The flags undo what an outer `npm pack --dry-run` or `--omit=dev` passes down.
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund --no-dry-run', {
    stdio: ['ignore', 2, 2],
  })
}

if (isInstalling || process.argv.includes('--package')) await buildPackage()
else await buildCode()
if (process.argv.includes('--types')) buildTypes()
