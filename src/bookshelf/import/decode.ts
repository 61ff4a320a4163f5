import { isUtf8 } from 'node:buffer'
import { ImportError, type Note } from './notes.js'

const UTF8_LETTER = /[\xc3-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]|^\xef\xbb\xbf/g
/** A workbook (zip or the older container), a PDF, gzip, or UTF-32. */
const NOT_TEXT = /^(504b0304|d0cf11e0|25504446|1f8b|fffe0000|0000feff)/

/** Finds the encoding. Where it has to guess, it says so in `notes`. */
export function decode(bytes: Buffer, notes: Note[]): string {
  const start = bytes.toString('hex', 0, 4)
  if (NOT_TEXT.test(start)) throw new ImportError([{ key: 'import.notCsv' }])
  const sample = [...bytes.subarray(0, 200)]
  const zerosAt = (parity: number) =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length
  if (start.startsWith('fffe') || zerosAt(1) > sample.length / 4) return read(bytes, 'utf-16le')
  if (start.startsWith('feff') || zerosAt(0) > sample.length / 4) return read(bytes, 'utf-16be')
  if (isUtf8(bytes)) return read(bytes, 'utf-8')

  // Taking a damaged UTF-8 file for Windows-1252 would garble every accent in it.
  const lines = bytes.toString('latin1').split(/\r\n?|\n/)
  const isWhole = (line: string) => isUtf8(Buffer.from(line, 'latin1'))
  const isUtf8Line = (line: string) => (line.match(UTF8_LETTER)?.length ?? 0) >= (isWhole(line) ? 1 : 2)
  if (lines.some(isUtf8Line)) {
    throw new ImportError([
      { key: 'import.mixedEncoding', row: lines.findIndex((line) => !isWhole(line)) + 1 },
    ])
  }
  notes.push({ key: 'import.readAsWindows' })
  return read(bytes, 'windows-1252')
}

function read(bytes: Buffer, encoding: string): string {
  const decoder = new TextDecoder(encoding, { fatal: true })
  try {
    // Without `stream`, some Node.js versions read Windows-1252 as Latin-1, and lose € and curly quotes.
    return decoder.decode(bytes, { stream: true }) + decoder.decode()
  } catch {
    throw new ImportError([{ key: 'import.notCsv' }])
  }
}
