import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { type Range, RenameFile, type TextEdit } from 'vscode-languageserver'
import type { Survey } from '../../../check/checker.js'
import type { Place } from '../../../check/findings.js'
import type { Mention } from '../../../check/mentions.js'
import { keyOf } from '../../../check/results.js'
import type { Renaming } from '../../protocol.js'
import { rangeOf, type Workspace } from '../workspace.js'

/** Says why a rename could not be complete. */
export class Refusal extends Error {}

export const shownPlace = ({ file, line }: Place) => (line ? `${file}:${line}` : file)

/** The changes of one rename, as they are gathered. */
export class Plan {
  readonly warnings: string[] = []
  readonly #edits = new Map<string, Map<string, TextEdit>>()
  readonly #replaced = new Set<string>()
  readonly #moves: Renaming['moves'] = []

  constructor(
    readonly workspace: Workspace,
    readonly survey: Survey,
    readonly from: string,
    readonly to: string,
  ) {}

  refuse(reason: string): never {
    throw new Refusal(`"${this.from}" cannot be renamed to "${this.to}": ${reason}`)
  }

  /** Each use must be written out where the check met it, and mean nothing else there. */
  async replaceUses(uses: readonly Mention[], text: string): Promise<void> {
    const isUse = new Set(uses)
    const places = new Map(uses.map((use) => [keyOf(use.place), use]))
    for (const other of this.survey.mentions) {
      const use = places.get(keyOf(other.place))
      if (use && !isUse.has(other) && other.name === use.name && other.subject !== 'value') {
        this.refuse(
          `at ${shownPlace(use.place)} the same text also stands for the ${other.subject} of that name.`,
        )
      }
    }
    for (const { place, name } of places.values()) {
      if (!(await this.isWrittenAt(place, name))) {
        this.refuse(`${shownPlace(place)} gets the name from a variable or a type. Write it out there first.`)
      }
      this.replace(place, text)
    }
  }

  /** A variable may be called as the text that it holds, so the quotes count too. */
  async isWrittenAt(place: Place, name: string | undefined): Promise<boolean> {
    if ((await this.workspace.textAt(place)) !== name) return false
    const { column = 1, endColumn = column } = place
    const before = await this.workspace.textAt({ ...place, column: 1, endColumn: column })
    const after = await this.workspace.textAt({ ...place, column: endColumn, endColumn: endColumn + 1 })
    const isBare = place.file.endsWith('.hbs') ? /(>|^)\s*$/.test(before) : after === ':'
    return isBare || /['"`]$/.test(before)
  }

  replace(place: Place, text: string): void {
    this.#replaced.add(keyOf(place))
    this.edit(place.file, rangeOf(place), text)
  }

  get replacements(): number {
    return this.#replaced.size
  }

  replaces(place: Place): boolean {
    return this.#replaced.has(keyOf(place))
  }

  edit(file: string, range: Range, newText: string): void {
    const edits = this.#edits.get(file) ?? new Map<string, TextEdit>()
    this.#edits.set(file, edits.set(JSON.stringify(range.start), { range, newText }))
  }

  move(file: string, newFile: string, changesImports = false): void {
    if (!existsSync(resolve(this.workspace.root, file))) this.refuse(`save ${file} first.`)
    const move = RenameFile.create(this.workspace.uriOf(file), this.workspace.uriOf(newFile))
    this.#moves.push(changesImports ? { ...move, changesImports } : move)
  }

  get renaming(): Renaming {
    const edits = [...this.#edits].map(([file, edits]) => ({
      uri: this.workspace.uriOf(file),
      edits: [...edits.values()],
    }))
    return { edits, moves: this.#moves, warnings: this.warnings }
  }
}
