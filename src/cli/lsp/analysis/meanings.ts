/** What a name stands for: a line about it, more for one who asks, and where it is defined. */
import { z } from 'zod'
import type { Command } from '../../../core/commands/command.js'
import { BUILT_IN_MESSAGES } from '../../../core/i18n/built-in-messages.js'
import { describeAccess } from '../../application.js'
import type { Survey } from '../../check/checker.js'
import type { Place, Subject } from '../../check/findings.js'
import type { Mention } from '../../check/mentions.js'
import {
  declarationsOf,
  fieldOf,
  itemsOf,
  mayHave,
  nameOf,
  present,
  resultOf,
  type Type,
  type Value,
} from '../../check/values.js'
import { DATA, HELPERS } from './built-ins.js'
import { translationsOf } from './message-keys.js'

export interface Meaning {
  /** Plain text, such as a type. */
  readonly summary: string
  /** Markdown. */
  readonly details: readonly string[]
  readonly places: readonly Place[]
}

export const TEMPLATE_FOLDERS: Partial<Record<Subject, string>> = {
  view: '',
  layout: 'layouts/',
  partial: 'partials/',
  fragment: 'partials/',
}
const MOST_ALTERNATIVES = 8

/** `mentions` are what each caller makes of one place. `name` stands there, or could. */
export function meaningOf(name: string, mentions: readonly Mention[], survey: Survey): Meaning | undefined {
  const [first] = mentions
  if (!first) return undefined
  const { application } = survey
  switch (first.subject) {
    case 'field':
      return ofField(name, mentions)
    case 'helper':
      return ofHelper(name, survey)
    case 'command':
      return ofCommand(application.commands?.find(name), survey)
    case 'message':
      return ofMessage(name, survey)
    case 'parameter':
    case 'form-field':
      return ofInputField(name, first, survey)
    case 'asset':
    case 'file':
      return ofPath(name, survey)
    default:
      return ofTemplate(name, first.subject, survey)
  }
}

function ofField(name: string, mentions: readonly Mention[]): Meaning | undefined {
  const owners = [...new Set(mentions.flatMap(({ owner = [] }) => owner))].filter(
    ({ kind }) => kind !== 'unknown',
  )
  const data = mentions.some(({ isData }) => isData) ? DATA.get(name) : undefined
  if (!mayHave(owners, name)) return data ? { summary: '', details: [data], places: [] } : undefined
  const declarations = declarationsOf(owners, name)
  const comments = declarations.flatMap(({ comment }) => comment || [])
  return {
    summary: typeText(owners.flatMap((owner) => owner.field(name) ?? [])),
    details: data ? [data] : [...new Set(comments)],
    places: declarations.map(({ place }) => place),
  }
}

/** As TypeScript would write it. */
function typeText(value: Value, depth = 0): string {
  const textOf = (type: Type) => {
    if (type.kind === 'list' && type.name() === 'a list' && depth < 2) {
      const items = typeText(itemsOf([type]), depth + 1)
      return items.includes(' | ') ? `(${items})[]` : `${items}[]`
    }
    const isChoice = typeof type.literal === 'string' && !type.place
    return isChoice || type.literal === null ? JSON.stringify(type.literal) : type.name()
  }
  const absent = value.filter(({ kind }) => kind === 'nothing')
  const names = [...new Set([...present(value), ...absent].map(textOf))]
  return (
    (names.length > MOST_ALTERNATIVES ? [...names.slice(0, MOST_ALTERNATIVES), '…'] : names).join(' | ') ||
    'never'
  )
}

export function ofHelper(name: string, { application, code }: Survey): Meaning | undefined {
  if (!Object.hasOwn(application.settings.helpers, name)) {
    const use = HELPERS.get(name)
    return use && { summary: use.example, details: [use.meaning], places: [] }
  }
  const helpers = fieldOf(code.config.value, 'helpers')
  const declarations = declarationsOf(helpers, name)
  const parameters =
    fieldOf(helpers, name)
      .find((type) => 'parameters' in type)
      ?.parameters?.() ?? []
  const result = nameOf(resultOf(fieldOf(helpers, name)))
  const returns = result && result !== 'unknown' ? `, which gives ${codeSpan(result)}` : ''
  return {
    summary: `{{${[name, ...parameters].join(' ')}}}`,
    details: [`A helper of the config${returns}.`, ...declarations.flatMap(({ comment }) => comment || [])],
    places: declarations.map(({ place }) => place),
  }
}

function ofCommand(command: Command | undefined, { code }: Survey): Meaning | undefined {
  if (!command) return undefined
  const { routes, options, file, line } = command
  return {
    summary: routes.map(({ methods, pattern }) => `${methods.join(', ')} ${pattern}`).join('\n'),
    details: [
      ...(options.summary ? [plain(options.summary)] : []),
      `Access: ${plain(describeAccess(command))}`,
    ],
    places: code.commands.has(file) || line ? [code.commands.get(file)?.place ?? { file, line }] : [],
  }
}

function ofMessage(key: string, { application }: Survey): Meaning | undefined {
  const translations = translationsOf(key, application)
  const summary = translations[0]?.text ?? BUILT_IN_MESSAGES.en?.[key]
  if (summary === undefined) return undefined
  return {
    summary,
    details: translations.slice(1).map(({ tag, text }) => `${tag}: ${plain(text)}`),
    places: translations.map(({ place }) => place),
  }
}

function ofInputField(
  name: string,
  { command, shape: parent }: Mention,
  { code }: Survey,
): Meaning | undefined {
  if (!command) return undefined
  const shape = parent?.child(name)
  const isInPath = parent === command.input && command.variables.includes(name)
  if (!shape && !isInPath) return undefined
  const input = parent === command.input ? code.commands.get(command.file)?.property('input') : undefined
  const declarations = declarationsOf(input ?? [], name)
  const description = shape && z.globalRegistry.get(shape.schema)?.description
  const kind =
    shape?.kind === 'choice' ? shape.choices.map((one) => JSON.stringify(one)).join(' | ') : shape?.kind
  return {
    summary: `${kind ?? 'string'}${shape?.isOptional ? ', optional' : ''}`,
    details: [
      `${isInPath ? 'A variable in the path' : 'A field of the input'} of ${plain(command.label)}.`,
      ...(description ? [plain(description)] : []),
      ...declarations.flatMap(({ comment }) => comment || []),
    ],
    places:
      declarations.length > 0
        ? declarations.map(({ place }) => place)
        : [{ file: command.file, line: command.line }],
  }
}

function ofPath(path: string, survey: Survey): Meaning | undefined {
  const { assets, commands } = survey.application
  const asset = assets?.find(path)
  if (asset) return { summary: asset.type, details: [], places: [{ file: asset.path }] }
  return ofCommand(
    commands?.all.find(({ routes }) => routes.some(({ pattern }) => pattern === path)),
    survey,
  )
}

function ofTemplate(name: string, subject: Subject, { application }: Survey): Meaning | undefined {
  const folder = TEMPLATE_FOLDERS[subject]
  if (folder === undefined) return undefined
  const files = [
    ...new Set(application.viewSets.flatMap(({ templates }) => templates.get(folder + name)?.file ?? [])),
  ]
  if (files.length === 0) return undefined
  return { summary: files.join('\n'), details: [], places: files.map((file) => ({ file })) }
}

/** An application's text stays text in Markdown. */
const plain = (text: string) => text.replace(/[\\`*_[\]<>#|~&]/g, '\\$&')
const codeSpan = (text: string) => `\`${text.replaceAll('`', "'")}\``
