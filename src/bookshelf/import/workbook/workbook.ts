/**
 * Opens an .xlsx workbook. read-excel-file holds every cell of every sheet, and tells neither which sheets are hidden,
 * nor which cells are merged, nor how a number shows.
 */
import { posix } from 'node:path'
import { ROWS_SEARCHED } from '../headings.js'
import { damaged, type Part, partsOf } from './archive.js'
import { Budget, LIMITS, tooLarge } from './limits.js'
import { readNumberFormats } from './numbers.js'
import { type MergedCell, readSheet, type Shared } from './sheet.js'
import { readSharedTexts } from './texts.js'
import { type Reading, readXml } from './xml.js'

export interface Sheet {
  name: string
  isHidden: boolean
  /** Its first rows as CSV, among which the header stands. */
  readStart(): Promise<Buffer>
  read(repeat?: MergedCell[]): ReturnType<typeof readSheet>
}

type Relation = { type: string; part: Part | undefined }

/** The sheets that have cells, in the order of their tabs. A chart has none. */
export async function sheetsOf(bytes: Buffer, signal?: AbortSignal): Promise<Sheet[]> {
  const parts = partsOf(bytes)
  const reading = { unpacked: new Budget(LIMITS.unpackedBytes), signal }
  const relations = await readRelations(parts, reading)
  const { tabs, countsFrom1904 } = await readTabs(parts, reading)
  const partOfType = (wanted: string) => [...relations.values()].find(({ type }) => type === wanted)?.part
  const shared: Shared = {
    textAt: await readSharedTexts(partOfType('sharedStrings') ?? parts.get('xl/sharedStrings.xml'), reading),
    formats: await readNumberFormats(partOfType('styles'), reading),
    countsFrom1904,
  }

  // The starts of all sheets share their limits, since a thousand sheets may name one part.
  const starts = {
    unpacked: new Budget(LIMITS.unpackedBytes),
    expanded: new Budget(LIMITS.textBytes),
    lastRow: ROWS_SEARCHED,
    signal,
  }
  return tabs.flatMap(({ name, isHidden, id }) => {
    const { type, part } = relations.get(id) ?? {}
    if (type && type !== 'worksheet') return []
    if (!part) throw damaged()
    const readStart = async () => (await readSheet(part, shared, starts)).csv
    const read = (repeat?: MergedCell[]) => {
      if (part.unpackedSize > reading.unpacked.left) throw tooLarge()
      return readSheet(part, shared, { unpacked: new Budget(reading.unpacked.left), repeat, signal })
    }
    return { name, isHidden, readStart, read }
  })
}

async function readTabs(parts: Map<string, Part>, reading: Reading) {
  const tabs: { name: string; isHidden: boolean; id: string }[] = []
  let countsFrom1904 = false
  await readXml(needed(parts, 'xl/workbook.xml'), reading, {
    open(name, attribute) {
      if (name === 'workbookPr') countsFrom1904 ||= /^(1|true)$/.test(attribute('date1904') ?? '')
      if (name !== 'sheet') return
      const isHidden = /hidden/i.test(attribute('state') ?? '')
      tabs.push({ name: kept(attribute('name')), isHidden, id: kept(attribute('id')) })
      if (tabs.length > LIMITS.sheets) throw tooLarge()
    },
  })
  return { tabs, countsFrom1904 }
}

/** Which part each sheet is in, and the texts and the styles. */
async function readRelations(parts: Map<string, Part>, reading: Reading): Promise<Map<string, Relation>> {
  const relations = new Map<string, Relation>()
  await readXml(needed(parts, 'xl/_rels/workbook.xml.rels'), reading, {
    open(name, attribute) {
      if (name !== 'Relationship') return
      const part = parts.get(posix.resolve('/xl', attribute('Target') ?? '').slice(1))
      relations.set(kept(attribute('Id')), { type: kept(posix.basename(attribute('Type') ?? '')), part })
      if (relations.size > 2 * LIMITS.sheets) throw tooLarge()
    },
  })
  return relations
}

function needed(parts: Map<string, Part>, name: string): Part {
  const part = parts.get(name)
  if (!part) throw damaged()
  return part
}

/** A short copy. A slice would keep the whole chunk of XML that it is from in the heap. */
const kept = (text = '') => Buffer.from(text.slice(0, 200)).toString()
