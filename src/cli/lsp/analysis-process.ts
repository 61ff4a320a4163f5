import { type ChildProcess, fork } from 'node:child_process'
import { availableParallelism, loadavg } from 'node:os'
import type { Method, Note, ParamsOf, Question, ResultOf, Start } from './protocol.js'

/** The process is gone. `path` is the file that it was loading, if that is known. */
export class Ended extends Error {
  constructor(
    message: string,
    readonly path: string | undefined,
    readonly isCommand = false,
  ) {
    super(message)
  }
}

interface Waiting {
  resolve: (result: never) => void
  reject: (error: Error) => void
}

/** One process that has loaded the application's code. Nothing that this code does can reach the editor's connection. */
export class AnalysisProcess {
  /** The folders that it reloads by itself. Undefined until the config has loaded. */
  liveFolders: readonly string[] | undefined
  hasAnswered = false
  hasDiskChanged = false
  #end: Ended | undefined
  #loading: { path: string | undefined; isCommand?: boolean; timer: NodeJS.Timeout } | undefined
  #questions = 0
  readonly #waiting = new Map<number, Waiting>()
  readonly #child: ChildProcess

  constructor(
    readonly start: Start,
    private readonly loadTimeout: number,
  ) {
    this.#child = fork(new URL('./analysis/main.js', import.meta.url), [JSON.stringify(start)], {
      cwd: start.root,
      // Standard output belongs to the protocol. Editors put standard error into their log.
      stdio: ['ignore', 2, 2, 'ipc'],
      execArgv: process.execArgv.filter((flag) => !flag.startsWith('--inspect')),
    })
    this.#child.on('message', (note: Note | null) => this.#hear(note))
    this.#child.on('error', ({ message }) => this.stop(`could not be started (${message})`))
    // Unlike 'exit', this comes after the last message.
    this.#child.on('close', (code, signal) =>
      this.stop(`ends the process (${signal ?? `exit code ${code}`})`),
    )
  }

  get isAlive(): boolean {
    return !this.#end
  }

  ask<Name extends Method>(
    method: Name,
    params: ParamsOf<Name>,
    documents: Question['documents'],
  ): Promise<ResultOf<Name>> {
    if (this.#end) return Promise.reject(this.#end)
    const question = { id: ++this.#questions, method, params, documents, hasDiskChanged: this.hasDiskChanged }
    this.hasDiskChanged = false
    // Where it cannot be sent, the process has ended, and 'close' tells how.
    this.#child.send(question satisfies Question, () => {})
    return new Promise((resolve, reject) => this.#waiting.set(question.id, { resolve, reject }))
  }

  /** `reason` continues a sentence about the application's code. */
  stop(reason = 'has changed'): void {
    this.#end ??= new Ended(reason, this.#loading?.path, this.#loading?.isCommand)
    clearTimeout(this.#loading?.timer)
    this.#child.kill('SIGKILL')
    for (const { reject } of this.#waiting.values()) reject(this.#end)
    this.#waiting.clear()
  }

  #hear(note: Note | null): void {
    if (note?.front === 'loading') {
      clearTimeout(this.#loading?.timer)
      // On a busy machine, sound code takes that much longer too.
      const limit = this.loadTimeout * Math.max(1, (loadavg()[0] ?? 0) / availableParallelism())
      const reason = `has not finished loading after ${Math.round(limit / 1000)} s`
      this.#loading = { ...note, timer: setTimeout(() => this.stop(reason), limit) }
    } else if (note?.front === 'loaded') {
      clearTimeout(this.#loading?.timer)
      this.#loading = undefined
      this.liveFolders = note.liveFolders
    } else if (note?.front === 'answer') {
      const waiting = this.#waiting.get(note.id)
      this.#waiting.delete(note.id)
      this.hasAnswered = true
      if (note.failure === undefined) waiting?.resolve(note.result as never)
      else waiting?.reject(new Error(note.failure))
    }
  }
}
