/**
 * What only repeats a feature that `npm test` tries, on another screen or host or with more generated inputs.
 * `npm run test:long` runs each test file that imports this module, with nothing left out.
 */
import { needs, skipFile } from './backends.js'

export const isLong = process.env.TESTS_LONG === '1'

/** Options for such a test. It may name programs, as for `needs()`. */
export const long = (...wanted) => (isLong ? needs(...wanted) : { skip: 'runs in `npm run test:long`' })

/** For a file that holds only such tests. */
export const fileIsLong = (...wanted) => skipFile(long(...wanted))

/** How many inputs a property test generates. RUNS overrides both numbers. */
export const runs = (usually, inLongRun) => Number(process.env.RUNS ?? (isLong ? inLongRun : usually))
