import { existsSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { type Location, type Position, Range } from 'vscode-languageserver'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { isInside, shown } from '../../../core/base/files.js'
import type { Survey } from '../../check/checker.js'
import type { Place } from '../../check/findings.js'
import type { Mention } from '../../check/mentions.js'
import { currentText, type Unsaved } from '../../check/unsaved.js'
import { localPathOf } from '../uris.js'
import type { Question } from '../protocol.js'
import type { Loader } from './loader.js'

/** The application's files as the editor has them, and the way between the check's places and the editor's. */
export class Workspace {
  unsaved: Unsaved = new Map()
  #openUris = new Map<string, string>()
  #documents = new Map<string, TextDocument>()
  #hasLoaded = false
  readonly #realRoot = process.cwd()

  constructor(
    private readonly editorsRoot: string,
    readonly loader: Loader,
  ) {}

  /** What the check's files are relative to. */
  get root(): string {
    return this.loader.settings?.root ?? this.#realRoot
  }

  async update(documents: Question['documents'], hasDiskChanged: boolean): Promise<void> {
    const files = documents.filter(([uri]) => localPathOf(uri) !== undefined)
    this.unsaved = new Map(files.map(([uri, text]) => [this.#pathOf(uri), text]))
    this.#openUris = new Map(files.map(([uri]) => [this.#pathOf(uri), uri]))
    this.#documents = new Map()
    if (hasDiskChanged || !this.#hasLoaded) await this.loader.load()
    this.#hasLoaded = true
  }

  /** The names of one file, or of all. `text` takes the place of that file's. */
  async survey(file?: string, text?: string): Promise<Survey | undefined> {
    const isReplaced = file !== undefined && text !== undefined
    const unsaved = isReplaced ? new Map(this.unsaved).set(resolve(this.root, file), text) : this.unsaved
    return this.loader.checker?.survey(unsaved, file)
  }

  /** What each caller makes of the name at the cursor. */
  async namesAt(
    uri: string,
    position: Position,
  ): Promise<{ survey: Survey; mentions: Mention[] } | undefined> {
    const file = this.fileOf(uri)
    const survey = file === undefined ? undefined : await this.survey(file)
    const here = survey?.mentions.filter(({ name, place }) => name !== undefined && holds(place, position))
    // A variable's name comes before the texts that it may hold.
    const first = here?.find(({ subject }) => subject === 'field') ?? here?.at(-1)
    if (!survey || !here || !first) return undefined
    const isAlike = ({ subject, name }: Mention) => subject === first.subject && name === first.name
    return { survey, mentions: here.filter(isAlike) }
  }

  /** Undefined for what is no file of this machine. */
  fileOf(uri: string): string | undefined {
    return localPathOf(uri) !== undefined ? shown(this.root, this.#pathOf(uri)) : undefined
  }

  /** On disk or in the editor. */
  has(file: string): boolean {
    const path = resolve(this.root, file)
    return this.unsaved.has(path) || existsSync(path)
  }

  uriOf(file: string): string {
    const path = resolve(this.root, file)
    const spelled = isInside(this.#realRoot, path)
      ? join(this.editorsRoot, relative(this.#realRoot, path))
      : path
    return this.#openUris.get(path) ?? pathToFileURL(spelled).href
  }

  locationOf(place: Place): Location {
    return { uri: this.uriOf(place.file), range: rangeOf(place) }
  }

  async documentOf(file: string): Promise<TextDocument> {
    let document = this.#documents.get(file)
    if (!document) {
      const text = await currentText(resolve(this.root, file), this.unsaved)
      this.#documents.set(file, (document = TextDocument.create(this.uriOf(file), '', 0, text)))
    }
    return document
  }

  async textAt(place: Place): Promise<string> {
    return (await this.documentOf(place.file)).getText(rangeOf(place))
  }

  #pathOf(uri: string): string {
    const path = fileURLToPath(uri)
    return isInside(this.editorsRoot, path) ? join(this.#realRoot, relative(this.editorsRoot, path)) : path
  }
}

/** Both count columns in UTF-16 code units. */
export function rangeOf({ line = 1, column = 1, endColumn = column }: Place): Range {
  return Range.create(line - 1, column - 1, line - 1, Math.max(endColumn, column) - 1)
}

export function placeIn(file: string, document: TextDocument, offset: number, length: number): Place {
  const { line, character } = document.positionAt(offset)
  return { file, line: line + 1, column: character + 1, endColumn: character + 1 + length }
}

export function holds(place: Place, { line, character }: Position): boolean {
  const { start, end } = rangeOf(place)
  return start.line === line && start.character <= character && character <= end.character
}
