import t from 'tap'

// scripts/test.js leans on how tap's runner starts a file. This tells when an upgrade of tap has changed that.
t.test("tap's module hooks are in a test only to record coverage", async (t) => {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ')
  const wantsCoverage = process.env.TAP_DISABLE_COVERAGE === '0'
  t.strictSame([...new Set(flags.match(/@tapjs\/\w+/g))], wantsCoverage ? ['@tapjs/processinfo'] : [])
})
