/**
 * Where a released test fails on today's library, and why that breaks no promise. Any other failure fails
 * `npm run test:releases`, and so does an entry that no longer fails.
 */
import { readdirSync } from 'node:fs'

const folder = new URL('changed/', import.meta.url)
const topics = await Promise.all(readdirSync(folder).map((name) => import(new URL(name, folder))))

/**
 * Each file in changed/ lists the `{ why, places }` of one topic. `why` says what was wrong with the old result. A place
 * is as the run prints it: release, file and line. One that fails several times, as in a loop, is listed as often.
 */
export const CHANGED = topics.flatMap((topic) => topic.default)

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
  {
    why: "It reads the doc comments in the library's source files, which are private. Today's file of that name reads today's.",
    files: ['1.2.0/test/core/api/doc-comments.test.js'],
  },
]

/**
 * Private modules that a release's tests use as tools, for instance to fill in a form. They come from the release's own
 * build, so that today's may move or change. Any other import from dist/ gets today's module.
 */
export const BORROWED = {
  '1.2.0': ['core/forms/manifest.js', 'core/views/scope.js', 'testing/html-form.js'],
}
