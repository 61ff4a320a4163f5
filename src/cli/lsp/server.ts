/** `front-command lsp`. This process only speaks the protocol; the application's code runs in `analysis/`. */
import { basename, dirname, resolve } from 'node:path'
import {
  type ClientCapabilities,
  CodeActionKind,
  type Connection,
  type InitializeParams,
  LSPErrorCodes,
  MessageType,
  ResponseError,
  type ServerCapabilities,
  ShowMessageNotification,
  TextDocuments,
  TextDocumentSyncKind,
  type WorkspaceEdit,
  type WorkspaceEditClientCapabilities,
} from 'vscode-languageserver/node'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { messageOf } from '../../core/base/front-error.js'
import type { Flags } from '../flags.js'
import { packageInfo } from '../package-info.js'
import { Diagnostics } from './diagnostics.js'
import { connectInOrder } from './lifecycle.js'
import { hoverIn, itemsIn } from './markup.js'
import type { Renaming } from './protocol.js'
import { Supervisor } from './supervisor.js'
import { localPathOf } from './uris.js'

const LOAD_TIMEOUT_MS = 10_000
/** An edit to code sets the compiler to work, so it waits for a longer pause in the typing. */
const PAUSE_MS = { template: 40, code: 250, disk: 100 }

const TRIGGERS = ['{', '#', '>', '(', '.', '/', '@', '"', "'", ' ']

/** The options of a provider are only for an editor that has said that it knows them. */
function capabilitiesFor({ textDocument }: ClientCapabilities): ServerCapabilities {
  const knowsKinds = textDocument?.codeAction?.codeActionLiteralSupport
  return {
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
    completionProvider: { triggerCharacters: TRIGGERS },
    hoverProvider: true,
    definitionProvider: true,
    codeActionProvider: knowsKinds ? { codeActionKinds: [CodeActionKind.QuickFix] } : true,
    renameProvider: textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
  }
}

/** It never resolves: the connection ends the process when the editor says so, or goes away. */
export function run(flags: Flags): Promise<void> {
  const connection = connectInOrder()
  const documents = new TextDocuments(TextDocument)
  connection.onInitialize((params) => {
    serve(connection, documents, params, flags)
    return {
      capabilities: capabilitiesFor(params.capabilities),
      serverInfo: { name: 'front-command', version: packageInfo.version },
    }
  })
  documents.listen(connection)
  connection.listen()
  return new Promise(() => {})
}

function serve(
  connection: Connection,
  documents: TextDocuments<TextDocument>,
  params: InitializeParams,
  { config }: Flags,
): void {
  const { loadTimeout } = (params.initializationOptions ?? {}) as { loadTimeout?: unknown }
  const diagnostics = new Diagnostics(connection, () => supervisor.diagnose())
  const supervisor: Supervisor = new Supervisor({
    root: config ? dirname(resolve(config)) : folderOf(params),
    config: config && basename(config),
    loadTimeout: typeof loadTimeout === 'number' && loadTimeout > 0 ? loadTimeout : LOAD_TIMEOUT_MS,
    documents: () => documents.all().map((document) => [document.uri, document.getText()]),
    onChange: () => diagnostics.refreshAfter(PAUSE_MS.disk),
  })
  process.on('exit', () => supervisor.stop())

  connection.onShutdown(() => diagnostics.stop())
  connection.onInitialized(() => diagnostics.refreshAfter(0))
  documents.onDidChangeContent(({ document }) => {
    diagnostics.refreshAfter(document.uri.endsWith('.hbs') ? PAUSE_MS.template : PAUSE_MS.code, document)
  })
  documents.onDidSave(({ document }) => supervisor.noteSave(document.uri))
  documents.onDidClose(() => diagnostics.refreshAfter(PAUSE_MS.disk))

  const { completion, hover } = params.capabilities.textDocument ?? {}
  connection.onCompletion(async (at) =>
    itemsIn(completion?.completionItem?.documentationFormat, await supervisor.ask('complete', at)),
  )
  connection.onHover(async (at) => hoverIn(hover?.contentFormat, await supervisor.ask('hover', at)))
  connection.onDefinition((at) => supervisor.ask('define', at))
  connection.onCodeAction(({ textDocument, range }) => {
    const document = documents.get(textDocument.uri)
    return document && diagnostics.quickFixes(document, range)
  })
  connection.onPrepareRename((at) => supervisor.ask('prepareRename', at))
  connection.onRenameRequest(async (request) => {
    try {
      const renaming = await supervisor.rename(request)
      if (!renaming) return null
      const edit = workspaceEditOf(renaming, params.capabilities.workspace?.workspaceEdit)
      for (const message of renaming.warnings) {
        void connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message })
      }
      return edit
    } catch (error) {
      return new ResponseError(LSPErrorCodes.RequestFailed, messageOf(error))
    }
  })
}

function folderOf({ workspaceFolders, rootUri }: InitializeParams): string {
  const uri = workspaceFolders?.[0]?.uri ?? rootUri
  return resolve(localPathOf(uri ?? '') ?? process.cwd())
}

/** Files are edited under their old names, and then moved. */
function workspaceEditOf(
  { edits, moves }: Renaming,
  editor: WorkspaceEditClientCapabilities = {},
): WorkspaceEdit {
  if (moves.length === 0) return { changes: Object.fromEntries(edits.map(({ uri, edits }) => [uri, edits])) }
  if (!editor.resourceOperations?.includes('rename')) {
    throw new Error('This editor does not let a language server rename a file.')
  }
  const changes = edits.map(({ uri, edits }) => ({ textDocument: { uri, version: null }, edits }))
  return { documentChanges: [...changes, ...moves] }
}
