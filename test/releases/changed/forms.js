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
    why: "A list merged as one field. So two edits of different rows were a conflict, and Save again dropped the other person's. Rows with an id now merge one by one, and a conflict stands at its row.",
    places: [94, 114, 170, 171, 241].map((line) => `1.2.0/test/core/forms/merge.test.js:${line}`),
  },
  {
    why: "A page in German had the library's own messages in English.",
    places: ['1.2.0/test/core/forms/meaning.test.js:34'],
  },
]
