const LSP = '1.2.0/test/cli/lsp'

export default [
  {
    why: 'An editor that had not said that it can show Markdown got it all the same, against the protocol. It gets plain text.',
    places: [`${LSP}/features.test.js:160`, ...Array(4).fill(`${LSP}/features.test.js:211`)],
  },
  {
    why: "A rename left a text that holds the command's old address, and said nothing. A further warning names it.",
    places: [`${LSP}/features.test.js:340`],
  },
  {
    why: 'One command that did not load cleared the true marks of all other files, one that hung ended their hover too, and an open template that was not on disk yet was not checked.',
    places: [`${LSP}/robustness.test.js:39`, ...Array(2).fill(`${LSP}/robustness.test.js:97`)],
  },
]
