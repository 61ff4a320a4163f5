// How many misspelt names `check` reports where they stand. Unlike the test, this plants each mistake alone.
import { mutantsOf, survivors } from '../../test/check/mutations.js'
import { bookshelf, checkerIn, depot, docsSamples, starter } from '../../test/check/support.js'
import { table, target } from '../support/report.js'
