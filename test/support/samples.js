import { docsPage } from './docs.js'

/** These files, as a page of the docs gives them. */
export function samples(page, ...files) {
  const blocks = [...docsPage(page).matchAll(/^```\w+\n([^]*?)^```/gm)].map(([, code]) => code)
  return Object.fromEntries(
    files.map((file) => [file, blocks.find((code) => code.split('\n')[0].includes(file))]),
  )
}

/** The HTML samples under a heading. */
export function markupUnder(page, heading) {
  const section = docsPage(page)
    .split(/^#+ /m)
    .find((text) => text.startsWith(`${heading}\n`))
  return [...section.matchAll(/^```html\n([^]*?)^```/gm)].map(([, code]) => code)
}
