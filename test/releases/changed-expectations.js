/**
 * Where a released test fails on today's library, and why that breaks no promise. Any other failure fails
 * `npm run test:releases`, and so does an entry that no longer fails.
 */

/**
 * Each `why` says what was wrong with the old result. A place is as the run prints it: release, file and line.
 * One that fails several times, as in a loop, stands here as often.
 */
export const CHANGED = [
  {
    why: "`check` said nothing of edit forms in which one person's Save undoes another's. It warns of them, and still passes.",
    places: ['1.1.0/test/check/mutations.test.js:15', '1.1.0/test/check/mutations.test.js:15'],
  },
  {
    why: 'A second, different book under one `once` token was dropped, and its sender was told that it was saved.',
    places: ['1.0.0/test/bookshelf/machines.test.js:22'],
  },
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
  {
    why: 'With `maxlength`, a browser cut a pasted text short, and the rest was saved with no word.',
    places: ['1.0.0/test/core/forms.test.js:47', '1.1.0/test/core/forms.test.js:52'],
  },
  {
    why: 'After Back, a browser refilled a `once` form that had been sent, and it was saved twice. A hidden control whose name differs by session prevents that, so two sessions no longer get the same bytes.',
    places: [
      ...Array(2).fill('1.0.0/test/bookshelf/pages.test.js:125'),
      ...Array(2).fill('1.1.0/test/bookshelf/pages.test.js:136'),
    ],
  },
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
]

/** Whole files that are no part of the promise, and are not run. */
export const NOT_PROMISED = [
  {
    why: "They hold no program of their release: they build the library from its source, and run what `init` writes. Today's test/package/install.js does so with today's.",
    files: [
      '1.0.0/test/package/install.js',
      '1.1.0/test/package/install.js',
      '1.2.0/test/package/install.js',
    ],
  },
]

/**
 * Private modules that a release's tests use as tools, for instance to fill in a form. They come from the release's own
 * build, so that today's may move or change. Any other import from dist/ gets today's module.
 */
export const BORROWED = {
  '1.2.0': ['core/forms/manifest.js', 'testing/html-form.js'],
}
