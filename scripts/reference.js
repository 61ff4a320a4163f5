// Writes the cells "Default" and "Meaning" of docs/reference/reference.md from the doc comments, so that the two cannot drift apart.
import { readFileSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'

const PAGE = new URL('../docs/reference/reference.md', import.meta.url)

/** For each heading of the page, the file and the declaration whose members its table lists. */
const TABLES = {
  Config: ['define-config.ts', 'Config'],
  'Command options': ['options.ts', 'CommandOptions'],
  'Command methods': ['front-command.ts', 'FrontCommand'],
  'The context': ['context.ts', 'Context'],
  'The request': ['context.ts', 'FrontRequest'],
}

const find = (node, test) => (test(node) ? node : ts.forEachChild(node, (child) => find(child, test)))
const hasMembers = (node) => node.members !== undefined

/** The members of a declaration in src/core/api, each with the parts of its doc comment. */
export function membersOf(file, name) {
  const text = readFileSync(new URL(`../src/core/api/${file}`, import.meta.url), 'utf8')
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true)
  const declaration = find(source, (node) => node.name?.text === name && find(node, hasMembers))
  const { members } = find(declaration, hasMembers)
  return new Map(
    members
      .filter(({ name }) => name && ts.isIdentifier(name))
      .map((member) => {
        const [comment] = member.jsDoc ?? []
        const tag = (name) => comment?.tags?.find(({ tagName }) => tagName.text === name)?.comment
        const summary = comment?.comment?.split('\n\n')[0].replace(/\s+/g, ' ')
        return [member.name.text, { summary, default: tag('default'), example: tag('example') }]
      }),
  )
}

/** A default is either code, or words that begin with a capital or with code in backticks. */
export const isCode = (text) => !/^[A-Z`]|^\d+ [A-Z]/.test(text)

function defaultCell(text) {
  if (['None', '[]', '{}'].includes(text)) return ''
  return isCode(text) ? `\`${text}\`` : text
}

function rewriteRow(row, members) {
  const [name, ...cells] = row
    .split('|')
    .slice(1, -1)
    .map((cell) => cell.trim())
  const member = members.get(/`(\w+)/.exec(name)?.[1])
  if (!member?.summary)
    throw new Error(`docs/reference/reference.md lists ${name}, which has no doc comment.`)
  const meaning = member.summary.replace(/\.$/, '')
  const written = cells.length === 1 ? [meaning] : [defaultCell(member.default), meaning]
  return `|${[name, ...written].map((cell) => (cell ? ` ${cell} ` : ' ')).join('|')}|`
}

export function referenceFromComments() {
  const sections = readFileSync(PAGE, 'utf8').split(/^(?=## )/m)
  return sections
    .map((section) => {
      const source = TABLES[/^## (.*)/.exec(section)?.[1]]
      const members = source && membersOf(...source)
      return members ? section.replace(/^\| \[?`.*/gm, (row) => rewriteRow(row, members)) : section
    })
    .join('')
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, referenceFromComments())
