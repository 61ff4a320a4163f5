import { type Hover, MarkupKind, type TextDocumentPositionParams } from 'vscode-languageserver'
import { meaningOf } from './meanings.js'
import { rangeOf, type Workspace } from './workspace.js'

const LANGUAGES: Record<string, string | undefined> = { field: 'typescript', helper: 'handlebars' }

export async function hover(
  workspace: Workspace,
  { textDocument, position }: TextDocumentPositionParams,
): Promise<Hover | undefined> {
  const here = await workspace.namesAt(textDocument.uri, position)
  const [first] = here?.mentions ?? []
  if (!here || first?.name === undefined) return undefined
  const meaning = meaningOf(first.name, here.mentions, here.survey)
  if (!meaning) return undefined
  const { summary, details } = meaning
  const isTyped = ['field', 'parameter', 'form-field'].includes(first.subject)
  const heading = summary
    ? [fenced(isTyped ? `${first.name}: ${summary}` : summary, LANGUAGES[first.subject])]
    : []
  return {
    contents: { kind: MarkupKind.Markdown, value: [...heading, ...details].join('\n\n') },
    range: rangeOf(first.place),
  }
}

function fenced(text: string, language = 'text'): string {
  let fence = '```'
  while (text.includes(fence)) fence += '`'
  return `${fence}${language}\n${text}\n${fence}`
}
