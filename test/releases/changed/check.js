export default [
  {
    why: "`check` said nothing of edit forms in which one person's Save undoes another's. It warns of them, and still passes.",
    places: ['1.1.0/test/check/mutations.test.js:15', '1.1.0/test/check/mutations.test.js:15'],
  },
  {
    why: '`check` said nothing of `options=`, which looks like a constraint and is none. It warns of it, and still passes.',
    places: ['1.2.0/test/cli/check/depot.test.js:17'],
  },
]
