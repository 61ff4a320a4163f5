import { execFileSync } from 'node:child_process'
import { cpSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { APP, ROOT, startFront, startNode, WORK } from './servers.js'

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
