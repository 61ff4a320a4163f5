/** Lets the server's renames live beside those of VS Code's own extensions. */
import { Uri, workspace, type WorkspaceEdit } from 'vscode'
import {
  type LanguageClient,
  type Middleware,
  PrepareRenameRequest,
  RenameFile,
  RenameRequest,
  TextDocumentEdit,
  type TextEdit,
  type WorkspaceEdit as ServerEdit,
} from 'vscode-languageclient/node'

export function renameMiddleware(clientOf: () => LanguageClient): Middleware {
  return {
    // The client would take "nothing of mine" for a refusal, and VS Code would then not try its own rename.
    async prepareRename(document, position, token, next) {
      const client = clientOf()
      const at = client.code2ProtocolConverter.asTextDocumentPositionParams(document, position)
      return (await client.sendRequest(PrepareRenameRequest.type, at, token))
        ? next(document, position, token)
        : undefined
    },
    async provideRenameEdits(document, position, newName, token) {
      const client = clientOf()
      const at = client.code2ProtocolConverter.asTextDocumentPositionParams(document, position)
      const edit = await client.sendRequest(RenameRequest.type, { ...at, newName }, token)
      return edit ? withModuleCopied(edit, client) : undefined
    },
  }
}

/**
 * When a move is undone, TypeScript's extension offers to update the imports. It works that out before the undo has put
 * them back, and so cuts into the wrong text. A file that is written anew, and deleted at its old place, gets no offer.
 */
async function withModuleCopied(edit: ServerEdit, client: LanguageClient): Promise<WorkspaceEdit> {
  const converter = client.protocol2CodeConverter
  const changes = edit.documentChanges ?? []
  const move = changes.find((one): one is RenameFile => RenameFile.is(one) && 'changesImports' in one)
  if (!move) return converter.asWorkspaceEdit(edit)
  const own = changes.find(
    (one): one is TextDocumentEdit => TextDocumentEdit.is(one) && one.textDocument.uri === move.oldUri,
  )

  const document = await workspace.openTextDocument(Uri.parse(move.oldUri))
  // An undo brings back what was on disk.
  if (document.isDirty) await document.save()
  const replacements = ((own?.edits ?? []) as TextEdit[]).map(({ range, newText }) => ({
    start: document.offsetAt(converter.asPosition(range.start)),
    end: document.offsetAt(converter.asPosition(range.end)),
    newText,
  }))
  let text = document.getText()
  for (const { start, end, newText } of replacements.sort((a, b) => b.start - a.start)) {
    text = text.slice(0, start) + newText + text.slice(end)
  }

  const result = await converter.asWorkspaceEdit({
    documentChanges: changes.filter((one) => one !== move && one !== own),
  })
  result.createFile(Uri.parse(move.newUri), { contents: Buffer.from(text) })
  result.deleteFile(document.uri)
  return result
}
