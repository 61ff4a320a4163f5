/** A workbook of a few kilobytes can unpack or expand to gigabytes, so all that is read or held counts against a limit. */
import { ImportError } from '../notes.js'

const MB = 1024 * 1024

export const LIMITS = {
  /** The XML of the list and its shared texts. The search for the list may read as much again. */
  unpackedBytes: 100 * MB,
  /** The list as CSV, which is what a CSV file may take. Likewise the shared texts. */
  textBytes: 50 * MB,
  /** One tag or text of the XML. Excel's longest text has 32,767 characters. */
  tokenLength: MB,
  depth: 100,
  sheets: 1000,
  styles: 100_000,
  sharedTexts: 5_000_000,
  mergedCells: 200_000,
  /** Excel's own is 1,048,576. */
  rows: 2 ** 24,
}

export const tooLarge = () => new ImportError([{ key: 'import.file.largeWorkbook' }])

export class Budget {
  constructor(public left: number) {}

  spend(amount = 1): void {
    if ((this.left -= amount) < 0) throw tooLarge()
  }
}
