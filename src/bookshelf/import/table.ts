/** From a file of any format and encoding to its text and its header. */
import { fork } from 'node:child_process'
import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'
import type { Choices } from './choices.js'
import { Decoder } from './decoder.js'
import { formatOf } from './formats.js'
import { findHeader, type Header } from './header.js'
import { encodingOfHeadings } from './headings.js'
import { ImportError, type Note } from './notes.js'
import type { SheetAsCsv } from './workbook-process.js'

const WORKBOOK_HEAP_MB = 512
const WORKBOOK_TIMEOUT_MS = 120_000

export interface Table {
  decoder: Decoder
  header: Header
  notes: Note[]
}

export async function openTable(bytes: Buffer, choices: Choices, signal?: AbortSignal): Promise<Table> {
  if (formatOf(bytes) === 'workbook') {
    const { csv, notes } = await readWorkbook(bytes, signal)
    const decoder = new Decoder(Buffer.from(csv.buffer, csv.byteOffset, csv.length))
    return { decoder, header: findHeader(decoder, choices, [',']), notes }
  }
  const decoder = new Decoder(bytes, choices.encoding)
  const header = findHeader(decoder, choices)
  const encoding = decoder.isLegacy && encodingOfHeadings(header.cells)
  if (!encoding) return { decoder, header, notes: [] }
  decoder.assume(encoding)
  return { decoder, header: findHeader(decoder, choices), notes: [] }
}

/** The library holds every cell up to the last one, so a single stray cell far away could fill the server's heap. */
function readWorkbook(bytes: Buffer, signal?: AbortSignal): Promise<SheetAsCsv> {
  const tsx = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href
  const reader = fork(new URL('workbook-process.ts', import.meta.url), {
    execArgv: [`--max-old-space-size=${WORKBOOK_HEAP_MB}`, `--import=${tsx}`],
    env: { ...process.env, NODE_OPTIONS: '' },
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    timeout: WORKBOOK_TIMEOUT_MS,
    signal,
  })
  return new Promise<SheetAsCsv>((resolve, reject) => {
    reader.on('error', reject).on('message', (answer: SheetAsCsv | 'damaged') => {
      if (answer === 'damaged') reject(new ImportError([{ key: 'import.file.damagedWorkbook' }]))
      else resolve(answer)
    })
    reader.on('close', (code) => {
      if (code === 1) reject(new Error('The reader of workbooks did not start.'))
      else reject(new ImportError([{ key: 'import.file.largeWorkbook' }]))
    })
    reader.send(bytes)
  }).finally(() => reader.kill())
}
