import { isUtf8 } from 'node:buffer'
import { decode, decodeWith, encodingsFor, utf16Of } from './encodings.js'
import { ImportError, type Note } from './notes.js'

const NOT_ASCII = /[^\0-\x7f]/
/** The bytes of an accented letter or a curly quote in UTF-8. */
const UTF8_LETTER = /[\xc3-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]/
/** What another encoding looks like when it is read as Windows-1252. Western accents stand among plain letters. */
const GARBLED = /[^\0-\x7f‘’“”«»…–—\xa0]{3}|[\x80-\x9f†‡ˆ‰ƒ¤¦¨¬¯¸]|\p{L}[‚ŽŸ]\p{Ll}|\p{Ll}[ŽŸ]/u

/**
 * A file that is not Unicode throughout is split into cells as bytes, and only the cells that are read are decoded:
 * each as UTF-8 if it is that, and else in the legacy encoding. So a stray byte in another column does no harm.
 */
export class Decoder {
  /** To be split into cells, which then go through `read`. */
  readonly text: string
  readonly #bytes: Buffer
  readonly #state: 'whole' | 'damaged' | 'bytes'
  #legacy = new TextDecoder('windows-1252')
  #legacyCells = 0
  #garbledCells = 0

  constructor(bytes: Buffer, chosenEncoding?: string) {
    this.#bytes = bytes
    const encoding = chosenEncoding || utf16Of(bytes) || (isUtf8(bytes) && 'utf-8')
    if (encoding) {
      const { text, isWhole } = decode(bytes, encoding)
      this.text = text
      this.#state = isWhole ? 'whole' : 'damaged'
    } else {
      this.text = bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '')
      this.#state = 'bytes'
    }
    if (this.text.trim() === '') throw new ImportError([{ key: 'import.file.empty' }])
  }

  /** Whether the file is not Unicode throughout, and nobody has said what it is. */
  get isLegacy(): boolean {
    return this.#state === 'bytes'
  }

  /** In place of Windows-1252. */
  assume(encoding: string): void {
    this.#legacy = new TextDecoder(encoding)
  }

  /** The likeliest text of a cell, with no bearing on the notes. */
  peek(cell: string): string {
    if (this.#state !== 'bytes' || !NOT_ASCII.test(cell)) return cell
    const bytes = Buffer.from(cell, 'latin1')
    return isUtf8(bytes) ? bytes.toString() : decodeWith(this.#legacy, bytes)
  }

  /** Undefined if the cell is damaged. */
  read(cell: string): string | undefined {
    if (this.#state === 'damaged' && cell.includes('\ufffd')) return undefined
    const text = this.peek(cell)
    if (this.#state !== 'bytes' || isUtf8(Buffer.from(cell, 'latin1'))) return text
    this.#legacyCells++
    if (this.#legacy.encoding !== 'windows-1252') return text
    if (GARBLED.test(text)) this.#garbledCells++
    else if (UTF8_LETTER.test(cell)) return undefined
    return text
  }

  /** Whether what was read is evidently not Windows-1252. */
  get hasGarbled(): boolean {
    return this.#garbledCells > this.#legacyCells / 4
  }

  garbles(peeked: string[]): boolean {
    return (
      this.isLegacy && this.#legacy.encoding === 'windows-1252' && peeked.some((text) => GARBLED.test(text))
    )
  }

  /** Asks which encoding it is. */
  question(): Note {
    const readable = encodingsFor(this.#bytes).filter(({ sample }) => !sample?.includes('\ufffd'))
    const value = readable.map(({ encoding, sample }) => `${encoding}: ${sample}`).join('\n')
    return { key: 'import.file.unknownEncoding', value }
  }

  get notes(): Note[] {
    const value = this.#legacy.encoding.replace('windows', 'Windows')
    return this.#legacyCells > 0 ? [{ key: 'import.file.readAsLegacy', value }] : []
  }
}
