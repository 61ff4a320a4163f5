/** Runs the development server as a child, and starts it again when code that loads only once has changed. */
import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import { dirname, relative, resolve } from 'node:path'
import { watch } from 'chokidar'
import { isInside } from '../../core/base/files.js'
import type { Flags } from '../flags.js'
import { stopRequest } from '../stop-request.js'
import { SessionKeeper } from './kept-sessions.js'

/** What the child tells its supervisor. */
export interface Report {
  /** The folders that it reloads by itself. */
  liveFolders?: string[]
  port?: string
}

const QUIET_MS = 100
/** A long poll should not hold up an edit. */
const STOP_LIMIT_MS = 2000

const CODE = /\.([cm]?[jt]s|[jt]sx)$|^src[\\/].*\.json$/
const SET_UP = /^(\.env(\.\w+)*|package\.json|tsconfig.*\.json)$/
const UNWATCHED = /(^|[\\/])(node_modules|\.[^\\/]+|test)([\\/]|$)/

export async function run(flags: Flags): Promise<void> {
  const root = resolve(flags.config ? dirname(flags.config) : '.')
  let known: Report = { port: flags.port }
  const sessions = new SessionKeeper()
  let child: ChildProcess | undefined
  let turn = Promise.resolve()
  let timer: NodeJS.Timeout | undefined

  function start(): void {
    child = fork(new URL('./child.js', import.meta.url), [JSON.stringify({ ...flags, port: known.port })])
    sessions.serve(child)
    child.on('message', (report: Report) => (known = { ...known, ...report }))
    child.on('exit', (code) => {
      if (code) console.error('The server stopped. It starts again when a source file changes.')
      child = undefined
    })
  }

  async function stop(): Promise<void> {
    if (!child) return
    const limit = setTimeout(() => child?.kill('SIGKILL'), STOP_LIMIT_MS)
    child.kill()
    await once(child, 'exit')
    clearTimeout(limit)
  }

  function needsRestart(path: string): boolean {
    const name = relative(root, path)
    if (SET_UP.test(name)) return true
    // A server that is down may be waiting for a view or a locale file to be mended.
    if (!child) return CODE.test(name) || /\.(hbs|json)$/.test(name)
    return CODE.test(name) && !known.liveFolders?.some((folder) => isInside(folder, path))
  }

  const watcher = watch(root, {
    ignoreInitial: true,
    ignored: (path) => UNWATCHED.test(relative(root, path)) && !SET_UP.test(relative(root, path)),
  })
  watcher.on('all', (_event, path) => {
    if (!needsRestart(path)) return
    clearTimeout(timer)
    timer = setTimeout(() => {
      console.log(`${relative(root, path)} changed, so the server restarts.`)
      turn = turn.then(stop).then(start)
    }, QUIET_MS)
  })
  await once(watcher, 'ready')
  start()

  await stopRequest()
  await watcher.close()
  clearTimeout(timer)
  await turn.then(stop)
}
