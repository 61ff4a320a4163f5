import { docsPage } from './docs.js'

/** The samples of one language in a page of the docs. */
export function samplesIn(page, language) {
  return [...docsPage(page).matchAll(/^```(\w+)\n([^]*?)^```/gm)]
    .filter((match) => match[1] === language)
    .map((match) => match[2])
}

/** The TypeScript samples whose file, which their first line names, matches the pattern. */
export function filesIn(page, pattern) {
  const files = samplesIn(page, 'ts').map((code) => [/^\/\/ (\S+)/.exec(code)[1], code])
  return Object.fromEntries(files.filter(([name]) => pattern.test(name)))
}
