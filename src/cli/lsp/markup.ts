/** The analysis writes Markdown. An editor that has not asked for it gets the same as plain text. */
import { type CompletionItem, type Hover, MarkupContent, MarkupKind } from 'vscode-languageserver'

type Formats = readonly MarkupKind[] | undefined

/** All that the analysis uses: a block of code, a span of code, and a character that is escaped. */
const MARKUP = /^(`{3,})\w*\n([^]*?)\n\1$|`([^`\n]+)`|\\([\\`*_[\]<>#|~&])/gm

const wantsMarkdown = (formats: Formats) => formats?.[0] === MarkupKind.Markdown

function plainTextOf({ value }: MarkupContent): string {
  return value.replace(MARKUP, (_all, _fence, block?: string, span?: string, escaped?: string) => {
    return block ?? span ?? escaped ?? ''
  })
}

export function hoverIn(formats: Formats, hover: Hover | undefined): Hover | undefined {
  if (wantsMarkdown(formats) || !hover || !MarkupContent.is(hover.contents)) return hover
  return { ...hover, contents: { kind: MarkupKind.PlainText, value: plainTextOf(hover.contents) } }
}

export function itemsIn(formats: Formats, items: CompletionItem[] | undefined): CompletionItem[] | undefined {
  if (wantsMarkdown(formats)) return items
  return items?.map((item) =>
    MarkupContent.is(item.documentation) ? { ...item, documentation: plainTextOf(item.documentation) } : item,
  )
}
