/** Runs the development server as a child, and starts it again when code that loads only once has changed. */
import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import { dirname, relative, resolve } from 'node:path'
import { watch } from 'chokidar'
import { isInside } from '../../core/base/files.js'
import type { Flags } from '../flags.js'
import { stopRequest } from '../stop-request.js'
import { isCode, isForeign, isSetUp, isTest } from './changes.js'
import { SessionKeeper } from './kept-sessions.js'
import { type Failure, standIn, type StandIn } from './stand-in.js'

/** What the child tells its supervisor. */
export interface Report {
  /** The folders that it reloads by itself. */
  liveFolders?: string[]
  port?: string
  failure?: Failure
}

const QUIET_MS = 100
/** A long poll should not hold up an edit. */
const STOP_LIMIT_MS = 2000

export async function run(flags: Flags): Promise<void> {
  const root = resolve(flags.config ? dirname(flags.config) : '.')
  let known: Report = { port: flags.port }
  const sessions = new SessionKeeper()
  let child: ChildProcess | undefined
  let errorPage: StandIn | undefined
  let turn = Promise.resolve()
  let timer: NodeJS.Timeout | undefined

  function start(): void {
    known.failure = undefined
    child = fork(new URL('./child.js', import.meta.url), [JSON.stringify({ ...flags, port: known.port })])
    sessions.serve(child)
    child.on('message', (report: Report) => (known = { ...known, ...report }))
    // Unlike 'exit', this comes after its last message.
    child.on('close', (code) => {
      child = undefined
      if (code) turn = turn.then(tellWhy)
    })
  }

  async function tellWhy(): Promise<void> {
    // A restart may have been under way.
    if (child || errorPage) return
    const address = {
      port: known.port ?? (process.env.PORT || '8080'),
      host: flags.host ?? (process.env.HOST || '127.0.0.1'),
    }
    errorPage = await standIn(address, root, known.failure)
    console.error('The server stopped. It starts again when a source file changes.')
    if (!errorPage) return
    known.port = errorPage.port
    console.log(`Until then, a page that says why is serving at ${errorPage.url}`)
  }

  async function stop(): Promise<void> {
    await errorPage?.close()
    errorPage = undefined
    if (!child) return
    const limit = setTimeout(() => child?.kill('SIGKILL'), STOP_LIMIT_MS)
    child.kill()
    await once(child, 'close')
    clearTimeout(limit)
  }

  function needsRestart(path: string): boolean {
    const name = relative(root, path)
    if (isSetUp(name)) return true
    // A server that is down may be waiting for a view or a locale file to be corrected.
    if (!child) return isCode(name) || /\.(hbs|json)$/.test(name)
    return isCode(name) && !known.liveFolders?.some((folder) => isInside(folder, path))
  }

  const watcher = watch(root, {
    ignoreInitial: true,
    ignored: (path) => isForeign(relative(root, path)) || isTest(relative(root, path)),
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
