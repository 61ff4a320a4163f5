/** The process that `background.ts` starts. It keeps the compiler's program from one change to the next. */
import { on } from 'node:events'
import { constants, setPriority } from 'node:os'
import { loadSettings } from '../application.js'
import type { Flags } from '../flags.js'
import { checkerFor } from './check.js'
import { countsOf, lineOf } from './output.js'

setPriority(constants.priority.PRIORITY_BELOW_NORMAL)
process.on('disconnect', () => process.exit())
let isDue = true
process.on('message', () => (isDue = true))
const changes = on(process, 'message')

const flags = JSON.parse(process.argv[2] ?? '{}') as Flags
const checker = checkerFor({ ...(await loadSettings(flags)), watch: true }, flags)
let hadFindings = false

do {
  // Changes that came during one run need only one more.
  if (!isDue) continue
  isDue = false
  const report = await checker.run()
  // The server tells by itself of what does not load.
  const findings = report.findings.filter(({ kind }) => kind !== 'load')
  if (findings.length > 0 || hadFindings) {
    process.send?.([...findings.map(lineOf), `check: ${countsOf({ ...report, findings })}`].join('\n'))
  }
  hadFindings = findings.length > 0
} while (await changes.next())
