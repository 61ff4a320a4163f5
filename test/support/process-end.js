import root from 'tap'

/** What together.js runs after its last file. */
export const waiting = []

/** Runs a function after the last test of this process, also where several files share it. */
export function afterAllFiles(cleanUp) {
  if (process.env.TESTS_TOGETHER) waiting.push(cleanUp)
  else root.teardown(cleanUp)
}
