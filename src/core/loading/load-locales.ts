import { join } from 'node:path'
import type { Formatters, IntlMessageFormat } from 'intl-messageformat'
import { translationFor } from '../../languages/index.js'
import type { Settings } from '../api/config.js'
import { lineAt, listFiles, readText, shown } from '../base/files.js'
import { FrontError, messageOf } from '../base/front-error.js'
import { isRecord } from '../base/values.js'
import { BUILT_IN_MESSAGES } from '../i18n/built-in-messages.js'
import { Locale, type Message } from '../i18n/locale.js'
import { Locales } from '../i18n/locales.js'
import { MessageDates } from '../i18n/message-dates.js'

type Messages = [key: string, message: Message][]

/** One file of the locales folder. */
export interface MessageFile {
  readonly tag: string
  readonly file: string
  readonly text: string
  readonly messages: ReadonlyMap<string, Message>
  /** What each message needs to be filled in. */
  readonly argumentNames: ReadonlyMap<string, readonly string[]>
}

export async function loadLocales(settings: Settings): Promise<Locales> {
  return localesFrom(await readMessageFiles(settings), settings)
}

/** `read` is for an editor, whose text may not be saved yet. */
export async function readMessageFiles(
  { root, locales: folder }: Settings,
  read = readText,
): Promise<MessageFile[]> {
  const files: MessageFile[] = []
  for (const name of (await listFiles(folder)).filter((file) => /^[^/]+\.json$/.test(file))) {
    const path = join(folder, name)
    const tag = canonicalTag(name.slice(0, -'.json'.length), shown(root, path))
    files.push(await compile(await read(root, path), tag, shown(root, path)))
  }
  return files
}

export async function localesFrom(
  messageFiles: readonly MessageFile[],
  { defaultLocale }: Settings,
): Promise<Locales> {
  const files = new Map(messageFiles.map(({ tag, messages }) => [tag, messages]))
  const [usual = 'en'] = files.has('en') ? [] : files.keys()
  const fallback = defaultLocale ? canonicalTag(defaultLocale, 'defaultLocale') : usual

  async function localeFor(tag: string): Promise<Locale> {
    const messages = new Map<string, Message>()
    const add = (added: Iterable<Messages[number]> = []) =>
      [...added].forEach((entry) => messages.set(...entry))
    // Later ones win: a region's file over its language's, and that over the default language's.
    for (const link of ['en', fallback, tag]) {
      const language = link.replace(/-.*/, '')
      const translation = await translationFor(link)
      const replacing = Object.entries(translation?.issueMessages ?? {}).filter(([key]) => messages.has(key))
      const own = language === 'en' ? BUILT_IN_MESSAGES.en : translation?.messages
      add(builtIn([...Object.entries(own ?? {}), ...replacing]))
      add(files.get(language))
      add(files.get(link))
    }
    return new Locale(tag, messages)
  }
  const others = [...files.keys()].filter((tag) => tag !== fallback)
  return new Locales(await localeFor(fallback), await Promise.all(others.map(localeFor)))
}

function canonicalTag(name: string, where: string): string {
  try {
    return new Intl.Locale(name.replaceAll('_', '-')).baseName
  } catch {
    throw new FrontError(
      'FC_LOCALE_INVALID',
      `${where}: "${name}" is not a language tag such as en or es-MX.`,
    )
  }
}

/** These have only plain placeholders, so an application without locale files never loads the ICU parser. */
function builtIn(texts: [key: string, text: string][]): Messages {
  return texts.map(([key, text]) => [
    key,
    (values) =>
      text.replace(/\{(\w+)\}/g, (_, name: string) => String((values as Record<string, unknown>)[name])),
  ])
}

async function compile(text: string, tag: string, file: string): Promise<MessageFile> {
  const { IntlMessageFormat } = await import('intl-messageformat')
  const invalid = (offset: number, problem: string) =>
    new FrontError('FC_LOCALE_INVALID', `${file}:${lineAt(text, offset)}: ${problem}`)
  const dates = new MessageDates()
  const formatters = formattersWith(dates)
  const argumentNames = new Map<string, string[]>()

  function flatten(group: Record<string, unknown>, prefix: string): Messages {
    return Object.entries(group).flatMap(([name, value]): Messages => {
      const key = prefix + name
      if (isRecord(value)) return flatten(value, `${key}.`)
      if (typeof value !== 'string') {
        throw invalid(text.indexOf(`"${name}"`), `"${key}" must be a text or a group of texts.`)
      }
      if (!/[{']/.test(value)) return [[key, value]]
      try {
        const format = new IntlMessageFormat(value, tag, undefined, { ignoreTag: true, formatters })
        argumentNames.set(key, argumentsIn(format.getAst()))
        return [[key, messageFrom(format, dates)]]
      } catch (error) {
        throw invalid(
          text.indexOf(JSON.stringify(value)),
          `"${key}" is not a valid ICU message (${messageOf(error)}).`,
        )
      }
    })
  }

  let json: unknown
  try {
    json = JSON.parse(text)
  } catch (error) {
    throw invalid(
      Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? 0),
      `not valid JSON. ${messageOf(error)}`,
    )
  }
  if (!isRecord(json)) throw invalid(0, 'expected an object of messages.')
  return { tag, file, text, messages: new Map(flatten(json, '')), argumentNames }
}

type Parts = ReturnType<IntlMessageFormat['getAst']>

/** The parser's number for plain text. Any other part that has a value names an argument by it. */
const PLAIN_TEXT = 0
const TIME = 4

/** The names of all arguments, or of those in parts of one type. */
function argumentsIn(parts: Parts, type?: number): string[] {
  return parts.flatMap((part) => {
    if (Number(part.type) === PLAIN_TEXT || !('value' in part)) return []
    const branches = 'options' in part ? Object.values(part.options) : []
    const own = type === undefined || Number(part.type) === type ? [part.value] : []
    return [...own, ...branches.flatMap(({ value }) => argumentsIn(value, type))]
  })
}

function messageFrom(format: IntlMessageFormat, dates: MessageDates): Message {
  const timed = argumentsIn(format.getAst(), TIME)
  return (given, visitor) => {
    const values = given as Record<string, string>
    const instants = timed.map((name) => values[name])
    return dates.within(visitor, instants, () => joined(format.format(values)))
  }
}

const joined = (parts: unknown) => (Array.isArray(parts) ? parts.join('') : String(parts))

function formattersWith({ getDateTimeFormat }: MessageDates): Formatters {
  const made = new Map<string, unknown>()
  const once = <Value>(kind: string, options: object | undefined, make: () => Value) => {
    const key = options ? kind + JSON.stringify(options) : kind
    if (!made.has(key)) made.set(key, make())
    return made.get(key) as Value
  }
  return {
    getNumberFormat: (tag, options) =>
      once('number', options, () =>
        rememberingCounts(new Intl.NumberFormat(tag, options as Intl.NumberFormatOptions), 'format'),
      ),
    getDateTimeFormat,
    getPluralRules: (tag, options) =>
      once('plural', options, () => rememberingCounts(new Intl.PluralRules(tag, options), 'select')),
  }
}

const MAX_REMEMBERED_COUNT = 1000

/** Most numbers in messages are small counts, and ICU takes longer over one than all the rest of a message does. */
function rememberingCounts<Name extends string, Formatter extends Record<Name, (count: number) => string>>(
  formatter: Formatter,
  method: Name,
): Formatter {
  const ask = formatter[method].bind(formatter)
  const answers = new Map<number, string>()
  function value(count: number): string {
    // Zero is left out, since a Map cannot tell it from -0.
    if (!Number.isInteger(count) || count < 1 || count > MAX_REMEMBERED_COUNT) return ask(count)
    if (!answers.has(count)) answers.set(count, ask(count))
    return answers.get(count) as string
  }
  return Object.defineProperty(formatter, method, { value })
}
