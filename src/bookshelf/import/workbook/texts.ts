import type { Part } from './archive.js'
import { LIMITS, tooLarge } from './limits.js'
import { type Reading, readXml } from './xml.js'

/** Texts one after the other as UTF-8. They are outside the heap, where a million strings would take many times the room. */
export class TextBuffer {
  length = 0
  #bytes = Buffer.allocUnsafe(64 * 1024)

  add(text: string): void {
    const needed = this.length + Buffer.byteLength(text)
    if (needed > LIMITS.textBytes) throw tooLarge()
    if (needed > this.#bytes.length) {
      const larger = Buffer.allocUnsafe(Math.min(needed * 2, LIMITS.textBytes))
      this.#bytes.copy(larger, 0, 0, this.length)
      this.#bytes = larger
    }
    this.length += this.#bytes.write(text, this.length)
  }

  get bytes(): Buffer {
    return this.#bytes.subarray(0, this.length)
  }

  text(from: number, to: number): string {
    return this.#bytes.toString('utf8', from, to)
  }
}

/** Whether this element holds a piece of a cell's text. The text in `rPh` only tells how Japanese is pronounced. */
export const isText = (name: string, parent?: string) => name === 't' && parent !== 'rPh'

/** A workbook writes a character that XML cannot hold as `_x000D_`. */
export const unescaped = (text: string) =>
  text.replace(/_x([\dA-F]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))

/** A workbook keeps each text once, and its cells give the text's number. */
export async function readSharedTexts(
  part: Part | undefined,
  reading: Reading,
): Promise<(index: number) => string | undefined> {
  const texts = new TextBuffer()
  let ends = new Uint32Array(1024)
  let count = 0
  if (part) {
    await readXml(part, reading, {
      close(name, text, parent) {
        if (isText(name, parent)) texts.add(unescaped(text))
        if (name !== 'si') return
        if (count === LIMITS.sharedTexts) throw tooLarge()
        if (count === ends.length) {
          const larger = new Uint32Array(count * 2)
          larger.set(ends)
          ends = larger
        }
        ends[count++] = texts.length
      },
    })
  }
  return (index) =>
    Number.isInteger(index) && index >= 0 && index < count
      ? texts.text(ends[index - 1] ?? 0, ends[index] ?? 0)
      : undefined
}
