/** The process that loads the application, and answers the server's questions about it, one at a time. */
import { on } from 'node:events'
import { Worker } from 'node:worker_threads'
import { messageOf } from '../../../core/base/front-error.js'
import type { Method, Note, ParamsOf, Question, ResultOf, Start } from '../protocol.js'
import { complete } from './completion.js'
import { define } from './definition.js'
import { hover } from './hover.js'
import { Loader } from './loader.js'
import { problemsIn } from './problems.js'
import { Refusal } from './rename/plan.js'
import { prepareRename, rename } from './rename/rename.js'
import { Workspace } from './workspace.js'

type Answerers = {
  [Name in Method]: (workspace: Workspace, params: ParamsOf<Name>) => Promise<ResultOf<Name>>
}
const ANSWERERS: Answerers = { diagnose: problemsIn, complete, hover, define, prepareRename, rename }

const tell = (note: Note) => new Promise((resolve) => process.send?.(note, resolve))
const questions = on(process, 'message') as AsyncIterable<[Question]>

process.on('disconnect', () => process.exit())
// Code in an endless loop would not hear of that, so another thread looks whether the server is still there.
const FOLLOW_SERVER = `setInterval(() => process.ppid === ${process.ppid} || process.kill(process.pid, 'SIGKILL'), 1000)`
new Worker(FOLLOW_SERVER, { eval: true, execArgv: [] }).unref()
// The application's modules may leave a timer or a connection behind, whose failure is no reason to stop.
process.on('uncaughtException', (error) => console.error(error))

const start = JSON.parse(process.argv[2] ?? '{}') as Start
const loader = new Loader(start, tell)
const workspace = new Workspace(start.root, loader)

for await (const [{ id, method, params, documents, hasDiskChanged }] of questions) {
  try {
    await workspace.update(documents, hasDiskChanged)
    await tell({ front: 'answer', id, result: await ANSWERERS[method](workspace, params as never) })
  } catch (error) {
    if (!(error instanceof Refusal)) console.error(error)
    await tell({ front: 'answer', id, failure: messageOf(error) })
  }
}
