export default [
  {
    why: "No result of a program: they compare the release's docs with the library's source files, which are private.",
    places: [
      '1.0.0/test/docs.test.js:7',
      '1.0.0/test/docs.test.js:66',
      '1.0.0/test/docs.test.js:96',
      '1.1.0/test/docs.test.js:7',
      '1.1.0/test/docs.test.js:7',
      '1.1.0/test/docs.test.js:111',
      '1.1.0/test/docs.test.js:141',
      '1.2.0/test/docs.test.js:8',
      '1.2.0/test/docs.test.js:8',
      '1.2.0/test/docs.test.js:119',
    ],
  },
  {
    why: "No result of a program: they want the exports to be just those of the release's docs, and `changesOf` has joined them.",
    places: ['1.0.0/test/docs.test.js:78', '1.1.0/test/docs.test.js:123', '1.2.0/test/docs.test.js:135'],
  },
]
