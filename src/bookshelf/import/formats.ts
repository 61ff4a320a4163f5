/** Tells by its content what a file is, since a name such as books.xls often stands on plain text. */
import { ImportError } from './notes.js'
import { partsOf } from './workbook/archive.js'

/** On the first bytes, read as Latin-1. */
const SIGNATURES: [name: string, start: RegExp][] = [
  ['Excel 97–2003 (.xls)', /^\xd0\xcf\cQ\xe0/],
  ['PDF', /^%PDF/],
  ['gzip', /^[^ -~]\x8b\cH/],
  ['7z', /^7z\xbc\xaf/],
  ['RAR', /^Rar!\cZ/],
  ['SQLite', /^SQLite format 3\0/],
  ['PNG', /^\x89PNG/],
  ['JPEG', /^\xff\xd8\xff/],
  ['RTF', /^\{\\rtf/],
  ['UTF-32', /^(\xff\xfe\0\0|\0\0\xfe\xff)/],
  ['HTML', /^\s*<(!doctype html|html|table|meta)\b/i],
  ['XML', /^\s*<\?xml/],
  ['JSON', /^\s*(\[\s*)?\{\s*"[^"]*"\s*:/],
  ['BibTeX', /^\s*@\w+\{/],
  ['RIS', /^\s*TY {2}- /],
]

/** On the names in a ZIP archive. */
const ARCHIVES: [name: string, part: RegExp][] = [
  ['Excel (.xlsb)', /^xl\/workbook\.bin$/],
  ['Word (.docx)', /^word\//],
  ['Apple Numbers', /\.iwa$/],
  ['OpenDocument (.ods, .odt)', /^content\.xml$/],
  ['EPUB', /^META-INF\/container\.xml$/],
]

/** Any other format is refused by its name. */
export function formatOf(bytes: Buffer): 'text' | 'workbook' {
  const start = bytes.toString('latin1', 0, 500).replace(/^\xef\xbb\xbf/, '')
  if (start.startsWith('PK\x03\x04')) return formatOfArchive(bytes)
  const [name] = SIGNATURES.find(([, signature]) => signature.test(start)) ?? []
  if (!name) return 'text'
  // A workbook with a password is packed in the container of the older Excel.
  const isLocked = bytes.includes('EncryptedPackage', 0, 'utf16le')
  throw new ImportError([{ key: isLocked ? 'import.file.locked' : 'import.file.otherFormat', value: name }])
}

function formatOfArchive(bytes: Buffer): 'workbook' {
  const parts = [...partsOf(bytes).keys()]
  if (parts.includes('xl/workbook.xml')) return 'workbook'
  const [name] = ARCHIVES.find(([, part]) => parts.some((each) => part.test(each))) ?? ['ZIP']
  throw new ImportError([{ key: 'import.file.otherFormat', value: name }])
}
