export default [
  {
    why: 'The bare ETag stayed the same when a view changed, so browsers kept the old page.',
    places: ['1.0.0/test/core/http.test.js:23'],
  },
  {
    why: "A value that JSON writes as `{}`, such as an Error or pg's zero interval, turned a program for 1.0.0 into a 500, or lost its flash message.",
    places: [
      ...Array(10).fill('1.1.0/test/http/json-values.test.js:72'),
      '1.1.0/test/http/json-values.test.js:76',
    ],
  },
]
