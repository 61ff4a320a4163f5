import {
  type CodeAction,
  CodeActionKind,
  type Connection,
  type Position,
  type Range,
} from 'vscode-languageserver'
import type { TextDocument } from 'vscode-languageserver-textdocument'
import type { Problem } from './protocol.js'

/** Keeps the editor's diagnostics current. One check runs at a time, and edits during it need only one more. */
export class Diagnostics {
  #published = new Map<string, Problem[]>()
  #timer: NodeJS.Timeout | undefined
  #isRunning = false
  #isStopped = false
  #edits = 0
  /** The open files that have changed since they last got diagnostics, with their versions. */
  readonly #edited = new Map<string, number>()

  constructor(
    private readonly connection: Connection,
    private readonly diagnose: () => Promise<Problem[]>,
  ) {}

  /** The pause lets a burst of changes end, and a request for completion go first. */
  refreshAfter(pause: number, document?: TextDocument): void {
    this.#edits++
    if (document) this.#edited.set(document.uri, document.version)
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => {
      this.#timer = undefined
      void this.#refresh()
    }, pause)
  }

  stop(): void {
    this.#isStopped = true
  }

  quickFixes(document: TextDocument, asked: Range): CodeAction[] {
    const { uri } = document
    return (this.#published.get(uri) ?? []).flatMap(({ diagnostic, fix }) => {
      const isAsked =
        !isBefore(asked.end, diagnostic.range.start) && !isBefore(diagnostic.range.end, asked.start)
      // The text may have moved since the check.
      if (!fix || !isAsked || document.getText(fix.edit.range) !== fix.written) return []
      return {
        title: `Change to "${fix.edit.newText}"`,
        kind: CodeActionKind.QuickFix,
        diagnostics: [diagnostic],
        isPreferred: true,
        edit: { changes: { [uri]: [fix.edit] } },
      }
    })
  }

  async #refresh(): Promise<void> {
    if (this.#isRunning || this.#isStopped) return
    this.#isRunning = true
    const edits = this.#edits
    try {
      const problems = await this.diagnose()
      // Otherwise their places are those of an earlier text.
      if (edits === this.#edits && !this.#isStopped) this.#publish(problems)
    } catch (error) {
      console.error('The check failed.', error)
    }
    this.#isRunning = false
    if (edits !== this.#edits && !this.#timer) await this.#refresh()
  }

  #publish(problems: readonly Problem[]): void {
    const byFile = new Map<string, Problem[]>()
    for (const problem of problems) {
      if (!byFile.has(problem.uri)) byFile.set(problem.uri, [])
      byFile.get(problem.uri)?.push(problem)
    }
    // Those that are gone come first, as the same file may now have another spelling of its address.
    const gone = [...this.#published.keys()].filter((uri) => !byFile.has(uri))
    for (const uri of new Set([...gone, ...byFile.keys(), ...this.#edited.keys()])) {
      const diagnostics = (byFile.get(uri) ?? []).map(({ diagnostic }) => diagnostic)
      void this.connection.sendDiagnostics({ uri, version: this.#edited.get(uri), diagnostics })
    }
    this.#edited.clear()
    this.#published = byFile
  }
}

function isBefore(one: Position, other: Position): boolean {
  return one.line < other.line || (one.line === other.line && one.character < other.character)
}
