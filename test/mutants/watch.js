/** Loaded before the tests of a run without a mutant. It notes which mutants each file reaches, and whether it passes. */
import { writeFileSync } from 'node:fs'
import root from 'tap'

const stryker = (globalThis.__stryker__ ??= {})
const passing = []

root.on('subtestStart', (file) => (stryker.currentTestId = file.name))
root.on('subtestEnd', (file) => file.passing() && passing.push(file.name))
process.on('exit', () => {
  const reached = (file) => [file, Object.keys(stryker.mutantCoverage?.perTest[file] ?? {})]
  writeFileSync('reached.json', JSON.stringify(Object.fromEntries(passing.map(reached))))
})
