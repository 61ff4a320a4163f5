import t from 'tap'
import { lineOf } from '../../../dist/cli/check/output.js'
import { fileIsLong } from '../../support/long.js'
import { describe, mutantsOf, survivors } from './mutations.js'
import { bookshelf, checkerIn, docsSamples, starter } from './support.js'

fileIsLong('TypeScript')

t.setTimeout(600_000)
t.test('at least 97% of misspelt names are reported where they stand', async (t) => {
  t.setTimeout(600_000)
  const missed = []
  let total = 0
  for (const [name, copy] of Object.entries({ bookshelf, starter, docsSamples })) {
    const root = copy()
    const checker = await checkerIn(root)
    const { findings, notes } = await checker.run()
    t.strictSame([...findings.map(lineOf), ...notes], [], `nothing is said of the untouched code in ${name}`)

    const mutants = mutantsOf(root)
    total += mutants.length
    missed.push(...(await survivors(root, checker, mutants)))
  }
  for (const mutant of missed) t.comment(`missed ${describe(mutant)}`)
  t.ok(missed.length <= total * 0.03, `${total - missed.length} of ${total} are reported`)
})
