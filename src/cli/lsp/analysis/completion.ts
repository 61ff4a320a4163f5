import {
  type CompletionItem,
  CompletionItemKind,
  MarkupKind,
  type Position,
  Range,
  type TextDocumentPositionParams,
} from 'vscode-languageserver'
import { UNKNOWN } from '../../../core/commands/command.js'
import type { Survey } from '../../check/checker.js'
import type { Subject } from '../../check/findings.js'
import type { Mention } from '../../check/mentions.js'
import { controllerFields } from '../../check/names.js'
import { openBlockAfter } from '../../check/repair.js'
import { DATA, HELPERS } from './built-ins.js'
import { type Meaning, meaningOf, ofHelper } from './meanings.js'
import { KEY_PROBE, PROBE, textAt, type Typing, typingAt } from './typing.js'
import { rangeOf, type Workspace } from './workspace.js'

interface Offer {
  readonly label: string
  /** What is inserted, where that is not the label. */
  readonly text?: string
  readonly kind: CompletionItemKind
  readonly meaning?: Meaning
}

const KINDS: Partial<Record<Subject, CompletionItemKind>> = {
  field: CompletionItemKind.Field,
  'form-field': CompletionItemKind.Field,
  parameter: CompletionItemKind.Property,
  argument: CompletionItemKind.Property,
  command: CompletionItemKind.Class,
  message: CompletionItemKind.Constant,
  value: CompletionItemKind.EnumMember,
  section: CompletionItemKind.Reference,
}
/** These mean something only in a loop or a layout, so they are offered once the `@` is there. */
const LOCAL_DATA = ['index', 'key', 'first', 'last', 'row', 'body']

const KEYWORDS = Object.entries({
  else: 'Begins what the block shows otherwise.',
  this: 'The current context, such as the item of a loop.',
}).map(([label, text]): Offer => {
  return { label, kind: CompletionItemKind.Keyword, meaning: { summary: '', details: [text], places: [] } }
})

export async function complete(
  workspace: Workspace,
  { textDocument, position }: TextDocumentPositionParams,
): Promise<CompletionItem[]> {
  const file = workspace.fileOf(textDocument.uri)
  if (file?.endsWith('.hbs')) return inTemplate(workspace, file, position)
  return file && /\.[cm]?[jt]sx?$/.test(file) ? inCode(workspace, file, position) : []
}

async function inTemplate(workspace: Workspace, file: string, position: Position): Promise<CompletionItem[]> {
  const document = await workspace.documentOf(file)
  const typing = typingAt(document.getText(), document.offsetAt(position))
  if (!typing) return []
  const range = Range.create(document.positionAt(typing.start), document.positionAt(typing.end))
  if (range.start.line !== position.line) return []
  if (typing.spot === 'closing') {
    const label = openBlockAfter(document.getText().slice(0, typing.start))
    return itemsOf(label ? [{ label, kind: CompletionItemKind.Keyword }] : [], range)
  }
  const survey = await workspace.survey(file, typing.probed)
  if (!survey?.application.templateLines.has(file)) return []
  return itemsOf([...offersAt(typing, survey), ...keywordsAt(typing, document.getText())], range)
}

function keywordsAt({ spot, sign, start }: Typing, source: string): Offer[] {
  const mayBeElse = spot === 'head' && sign === '' && openBlockAfter(source.slice(0, start)) !== undefined
  const mayBeThis = spot === 'argument' || spot === 'value' || (spot === 'head' && sign !== '(')
  return KEYWORDS.filter(({ label }) => (label === 'else' ? mayBeElse : mayBeThis))
}

function offersAt({ spot, helper = '' }: Typing, survey: Survey): Offer[] {
  const probed = (probe: string) =>
    survey.mentions.filter(({ name, subject }) => name?.endsWith(probe) && subject !== 'helper')
  const names = offersOf(probed(PROBE), survey)
  if (spot === 'part') return names
  const ownKeys = Object.hasOwn(survey.application.settings.helpers, helper) ? [] : HELPERS.get(helper)?.keys
  const keys = [
    ...offersOf(probed(KEY_PROBE), survey),
    ...(ownKeys ?? []).map((label): Offer => ({ label, kind: CompletionItemKind.Property })),
  ].map((offer) => ({ ...offer, label: `${offer.label}=` }))
  if (spot === 'key') return keys
  return [
    ...(spot === 'argument' ? keys : []),
    ...names,
    ...(spot === 'head' ? helpersOf(survey) : []),
    ...dataOffers(),
  ]
}

async function inCode(
  workspace: Workspace,
  file: string,
  { line, character }: Position,
): Promise<CompletionItem[]> {
  const document = await workspace.documentOf(file)
  const text = textAt(document.getText(Range.create(line, 0, line + 1, 0)), character)
  const survey = text && (await workspace.survey(file))
  if (!text || !survey) return []
  const here = survey.mentions.filter(({ place }) => {
    const { start } = rangeOf(place)
    return start.line === line && start.character === text.start
  })
  return itemsOf(offersOf(here, survey), Range.create(line, text.start, line, text.end))
}

/** The names that any caller knows at one place. */
function offersOf(mentions: readonly Mention[], survey: Survey): Offer[] {
  return [...new Set(mentions.map(({ subject }) => subject))].flatMap((subject) => {
    const alike = mentions.filter((mention) => mention.subject === subject)
    const known = new Set(alike.flatMap((mention) => [...mention.known()]))
    // A partial that nothing includes yet has no caller to tell them.
    if (known.size === 0 && alike.some(({ isData }) => isData)) {
      for (const name of DATA.keys()) known.add(name)
    }
    return [...known]
      .filter((name) => isWorthOffering(name, subject, survey))
      .map((label) => ({
        label,
        text: subject === 'field' && !/^[\p{L}_$][\p{L}\d_$-]*$/u.test(label) ? `[${label}]` : undefined,
        kind: KINDS[subject] ?? CompletionItemKind.File,
        meaning: meaningOf(label, alike, survey),
      }))
  })
}

function isWorthOffering(name: string, subject: Subject, { application }: Survey): boolean {
  if (name === KEY_PROBE || name === PROBE) return false
  if (subject === 'parameter') return !controllerFields(application).includes(name)
  if (subject === 'command') return name !== UNKNOWN
  if (subject === 'view') return !/^(layouts|partials)\//.test(name)
  if (subject === 'file') return !/[:*]/.test(name)
  return name !== 'partial-block'
}

function helpersOf(survey: Survey): Offer[] {
  const names = Object.keys(survey.application.viewSets[0]?.engine.handlebars.helpers ?? {})
  return names.flatMap((label) => {
    const meaning = ofHelper(label, survey)
    return meaning ? { label, kind: CompletionItemKind.Function, meaning } : []
  })
}

function dataOffers(): Offer[] {
  return [...DATA]
    .filter(([name]) => !LOCAL_DATA.includes(name))
    .map(([name, text]) => ({
      label: `@${name}`,
      kind: CompletionItemKind.Variable,
      meaning: { summary: '', details: [text], places: [] },
    }))
}

/** Editors sort by `sortText`, which keeps each kind together, in the order of its first offer. */
function itemsOf(offers: readonly Offer[], range: Range): CompletionItem[] {
  const kinds = [...new Set(offers.map(({ kind }) => kind))]
  return offers.map(({ label, text = label, kind, meaning }) => {
    const isBuiltInMessage = label.startsWith('front.')
    const value = meaning?.details.join('\n\n')
    return {
      label,
      kind,
      detail: meaning?.summary || undefined,
      documentation: value ? { kind: MarkupKind.Markdown, value } : undefined,
      sortText: `${isBuiltInMessage ? 9 : kinds.indexOf(kind)}${label}`,
      textEdit: { range, newText: text },
    }
  })
}
