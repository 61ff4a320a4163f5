// The language server on the bookshelf, once warm: how soon it answers an edit, and whether edits leave memory behind.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { bookshelf } from '../../test/cli/check/support.js'
import { CURSOR, Editor } from '../../test/cli/lsp/editor.js'
import { emptyFolder, writeFiles } from '../../test/support/folder.js'
import { until } from '../../test/support/visitor.js'
import { table, target } from '../support/report.js'

const EDITS = Number(process.env.EDITS ?? 1000)
const WARM_UP = Math.min(EDITS, 60)
const FILES = {
  View: 'views/book.hbs',
  Partial: 'views/partials/cover.hbs',
  Layout: 'views/layouts/main.hbs',
}
const COMMAND = 'src/commands/EditBookCommand.ts'

/** Each of the two processes prints its live heap when it is signalled. */
const HEAP_PROBE = `if (require('node:worker_threads').isMainThread) {
  console.error('process', process.pid)
  process.on('SIGUSR2', () => (gc(), gc(), console.error('heap', process.memoryUsage().heapUsed)))
}`

async function heapOf(editor) {
  const numbersAfter = (word) =>
    [...editor.log.matchAll(new RegExp(`^${word} (\\d+)\n`, 'gm'))].map(([, n]) => Number(n))
  const [pids, earlier] = [numbersAfter('process'), numbersAfter('heap').length]
  for (const pid of pids) process.kill(pid, 'SIGUSR2')
  await until(() => numbersAfter('heap').length === earlier + pids.length)
  return (
    numbersAfter('heap')
      .slice(earlier)
      .reduce((sum, bytes) => sum + bytes) /
    2 ** 20
  )
}

/** A tag is begun and completed, and then ended with a name that is new each time, and wrong. */
async function edit(editor, file, round) {
  const saved = readFileSync(join(editor.root, file), 'utf8')
  let start = performance.now()
  const items = await editor.ask('completion', editor.type(file, `${saved}{{${CURSOR}`))
  const completion = performance.now() - start
  if (!items.some(({ label }) => label === 'title')) throw new Error(`${file} was not offered "title".`)

  start = performance.now()
  editor.type(file, `${saved}{{wrong${round}}}`)
  const found = await editor.diagnosticsOf(file)
  const diagnostics = performance.now() - start
  if (!found.some(({ message }) => message.includes(`wrong${round}`)))
    throw new Error(`${file} was not marked.`)
  return { file, completion, diagnostics }
}

const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)]

export default async function () {
  const folder = emptyFolder()
  writeFiles(folder, { 'probe.cjs': HEAP_PROBE })
  const env = { NODE_OPTIONS: `--expose-gc --require "${join(folder, 'probe.cjs')}"` }
  const editor = await Editor.start(bookshelf(), { env })
  const files = Object.values(FILES)
  const times = []
  let before
  for (let round = -WARM_UP; round < EDITS; round++) {
    if (round === 0) before = await heapOf(editor)
    const time = await edit(editor, files.at(round % files.length), round + WARM_UP)
    if (round >= 0) times.push(time)
  }
  const after = await heapOf(editor)

  // The check then runs twice: for what is sure, and for what the saved options say.
  editor.type(COMMAND, editor.textOf(COMMAND).replace('.with({', ".with({ summary: 'Not saved',"))
  for (let round = -3; round < EDITS / 10; round++) {
    const time = await edit(editor, FILES.View, round + WARM_UP)
    if (round >= 0) times.push({ ...time, file: COMMAND })
  }
  await editor.stop()

  const figures = (file, kind) => {
    const values = times.filter((time) => time.file === file).map((time) => time[kind])
    return [0.5, 0.95].map((share) => Math.round(percentile(values, share)))
  }
  table(
    `Milliseconds from an edit to the answer, over ${EDITS} edits`,
    ['Edited', 'Completion, median', '95%', 'Diagnostics, median', '95%'],
    Object.entries({ ...FILES, 'View, beside unsaved options': COMMAND }).map(([name, file]) => [
      name,
      ...figures(file, 'completion'),
      ...figures(file, 'diagnostics'),
    ]),
  )
  console.log(
    `\nThe live heap of both processes: ${before.toFixed(1)} MB before, ${after.toFixed(1)} MB after`,
  )
  target('completion in a view, 95% in ms', figures(FILES.View, 'completion')[1], { atMost: 100 })
  target('diagnostics in a view, 95% in ms', figures(FILES.View, 'diagnostics')[1], { atMost: 300 })
  target('the same beside unsaved options', figures(COMMAND, 'diagnostics')[1], { atMost: 300 })
  // The compiler's own code and caches move the figure by about this much.
  target('growth of the heap, in MB', after - before, { atMost: 2 })
}
