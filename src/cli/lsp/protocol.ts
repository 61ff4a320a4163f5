/** What the server and its analysis, which is another process, say to each other. */
import type {
  CompletionItem,
  Diagnostic,
  Hover,
  Location,
  Range,
  RenameFile,
  RenameParams,
  TextDocumentPositionParams,
  TextEdit,
} from 'vscode-languageserver'

export interface Start {
  /** The application's folder as the editor spells it, which may be through a link. */
  root: string
  config: string | undefined
  /** Whether to load the commands one by one, to learn which of them never finishes. */
  isCareful: boolean
  /** The commands that hang or end the process, by their real paths, each with the words for that. */
  skipped: [path: string, message: string][]
}

export interface Problem {
  uri: string
  diagnostic: Diagnostic
  /** The "did you mean", and the text that it replaces. */
  fix?: { written: string; edit: TextEdit }
}

export interface Renaming {
  edits: { uri: string; edits: TextEdit[] }[]
  /** The extension for VS Code must know of a move that imports follow. Other editors pass over the field. */
  moves: (RenameFile & { changesImports?: true })[]
  /** What the developer should know before accepting it. */
  warnings: string[]
}

export interface Methods {
  diagnose(params: undefined): Problem[]
  complete(params: TextDocumentPositionParams): CompletionItem[]
  hover(params: TextDocumentPositionParams): Hover | undefined
  define(params: TextDocumentPositionParams): Location[]
  prepareRename(params: TextDocumentPositionParams): { range: Range; placeholder: string } | undefined
  rename(params: RenameParams): Renaming | undefined
}

export type Method = keyof Methods
export type ParamsOf<Name extends Method> = Parameters<Methods[Name]>[0]
export type ResultOf<Name extends Method> = ReturnType<Methods[Name]>

/** It carries the text of all open files, so that a new process needs no history. */
export interface Question {
  id: number
  method: Method
  params: unknown
  documents: [uri: string, text: string][]
  hasDiskChanged: boolean
}

/** The application's code may call `process.send` too, so these have a mark. */
export type Note =
  | { front: 'loading'; path: string | undefined; isCommand?: boolean }
  | { front: 'loaded'; liveFolders: string[] | undefined }
  | { front: 'answer'; id: number; result?: unknown; failure?: string }
