export default [
  {
    why: 'A second, different book under one `once` token was dropped, and its sender was told that it was saved.',
    places: ['1.0.0/test/bookshelf/machines.test.js:22'],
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
]
