import { execSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, openSync, readFileSync, rmSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))
export const WORK = join(ROOT, 'bench/.work')
export const APP = join(ROOT, 'bench/app')
export const CLI = join(ROOT, 'dist/cli/main.js')
const CAN_PIN = availableParallelism() > 1 && spawnSync('taskset', ['-c', '1', 'true']).status === 0

rmSync(WORK, { recursive: true, force: true })
mkdirSync(WORK)
const running = new Set()
process
  .on('SIGINT', () => process.exit(130))
  .on('exit', () => {
    for (const child of running) child.kill('SIGKILL')
    rmSync(WORK, { recursive: true, force: true, maxRetries: 3 })
  })

export const onCore = (core, command) => (CAN_PIN ? ['taskset', '-c', String(core), ...command] : command)
let count = 0

const PEERS = join(ROOT, 'bench/peers')

/** They are installed when a measure first needs them. */
function peersFolder() {
  const { dependencies } = JSON.parse(readFileSync(join(PEERS, 'package.json'), 'utf8'))
  if (!Object.keys(dependencies).every((name) => existsSync(join(PEERS, 'node_modules', name)))) {
    execSync('npm ci --no-audit --no-fund', { cwd: PEERS, stdio: ['ignore', 2, 2] })
  }
  return PEERS
}

/** Starts Node.js or Bun on the first core, with its output in a file, and waits until it says where it serves. */
export async function startNode(
  args,
  { cwd = ROOT, env, nodeFlags = [], isPinned = true, onBun = false } = {},
) {
  const logFile = join(WORK, `${++count}.log`)
  const log = openSync(logFile, 'a')
  const runtime = onBun
    ? [join(peersFolder(), 'node_modules/.bin/bun')]
    : [process.execPath, '--expose-gc', ...nodeFlags]
  const command = [...runtime, '--require', join(ROOT, 'bench/support/probe.cjs'), ...args]
  const [file, ...rest] = isPinned ? onCore(0, command) : command
  const startedAt = performance.now()
  const child = spawn(file, rest, {
    cwd,
    env: { ...process.env, NODE_ENV: 'production', ...env },
    stdio: ['ignore', log, log, 'ipc'],
  })
  running.add(child)
  const exited = once(child, 'exit')
  let url
  while (!(url = /serving at (\S+)\/\n/.exec(readFileSync(logFile, 'utf8'))?.[1])) {
    if (child.exitCode !== null) throw new Error(readFileSync(logFile, 'utf8'))
    await sleep(5)
  }
  return {
    url,
    startedAt,
    /** In MB. `collect` runs the garbage collector first. */
    ask: async (question = 'look') => (child.send(question), (await once(child, 'message'))[0]),
    stop: async () => (child.kill(), (await exited)[0]),
  }
}

/** The built package, under `serve`. */
export function startFront({ args = [], level = 'warn', cwd = APP, ...options } = {}) {
  return startNode([CLI, 'serve', '--port', '0', '--log-level', level, ...args], {
    cwd,
    ...options,
  })
}

export function startPeer(name, args = [], options = {}) {
  return startNode([`${name}.js`, ...args], { cwd: peersFolder(), ...options })
}
