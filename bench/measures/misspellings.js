// How many misspelt names `check` reports where they stand. Unlike the test, this plants each mistake alone.
import { mutantsOf, survivors } from '../../test/cli/check/mutations.js'
import { bookshelf, checkerIn, depot, docsSamples, starter } from '../../test/cli/check/support.js'
import { table, target } from '../support/report.js'

export default async function () {
  const rows = []
  for (const [name, root, folders] of [
    ['bookshelf', bookshelf()],
    ['starter', starter()],
    ["the docs' samples", docsSamples()],
    ['depot', depot(), { views: 'app/templates', commands: 'app/pages' }],
  ]) {
    const mutants = mutantsOf(root, folders)
    const missed = await survivors(root, await checkerIn(root), mutants, { alone: true })
    rows.push([name, mutants.length, mutants.length - missed.length])
  }
  table('Misspelt names', ['Application', 'Planted', 'Reported'], rows)
  const sum = (column) => rows.slice(0, 3).reduce((total, row) => total + row[column], 0)
  target('percent reported in the first three', (100 * sum(2)) / sum(1), { atLeast: 97 })
}
