// Makes a fresh clone ready: installs if the lock file is new, and builds if the library's source is.
import { execSync } from 'node:child_process'
import { chmodSync, readdirSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0
// Standard output stays clean for `npm run shelf -- token` and `npm pack`.
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] })
const isInstalling = process.env.npm_lifecycle_event === 'prepare'

const installedAt = changedAt('node_modules/.package-lock.json')
if (
  !changedAt('node_modules/typescript') ||
  (!isInstalling && installedAt < changedAt('package-lock.json') - 5000)
) {
  // The flags undo what an outer `npm pack --dry-run` or `--omit=dev` passes down.
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund --no-dry-run')
}

const sources = readdirSync('src', { recursive: true }).filter((path) => !/^(commands|bookshelf)/.test(path))
if (sources.some((path) => changedAt(join('src', path)) > changedAt('dist/cli/main.js'))) {
  rmSync('dist', { recursive: true, force: true })
  run('node node_modules/typescript/bin/tsc -p tsconfig.build.json')
  chmodSync('dist/cli/main.js', 0o755)
}
