/** As much of an editor as the tests and the benchmark need. It talks to a real `front-command lsp --stdio`. */
import { spawn } from 'node:child_process'
import { EventEmitter, once } from 'node:events'
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { createProtocolConnection } from 'vscode-languageserver/node'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { REPO, writeFiles } from '../../support/folder.js'
import { environment } from '../../support/programs.js'

/** In a text, this marks the cursor. */
export const CURSOR = '‸'

const CAPABILITIES = {
  workspace: { workspaceEdit: { resourceOperations: ['rename'] } },
  textDocument: {
    completion: { completionItem: { documentationFormat: ['markdown', 'plaintext'] } },
    hover: { contentFormat: ['markdown', 'plaintext'] },
    rename: { prepareSupport: true },
  },
}

const SEVERITIES = { 1: 'error', 2: 'warning', 3: 'note' }

const documentOf = (text) => TextDocument.create('', '', 0, text)

export class Editor {
  /** By file, for the files that have any. */
  diagnostics = new Map()
  messages = []
  log = ''
  #open = new Map()
  #version = 0
  #checkedVersions = new Map()
  #events = new EventEmitter()

  /** The default of `loadTimeout` is for a machine that runs no other tests. */
  static async start(root, { loadTimeout = 300_000, env, capabilities } = {}) {
    const editor = new Editor(root, env)
    editor.introduction = await editor.connection.sendRequest('initialize', {
      processId: process.pid,
      rootUri: pathToFileURL(root).href,
      capabilities: capabilities ?? CAPABILITIES,
      initializationOptions: { loadTimeout },
    })
    await editor.connection.sendNotification('initialized', {})
    return editor
  }

  constructor(root, env) {
    this.root = root
    const args = [join(REPO, 'dist/cli/main.js'), 'lsp', '--stdio']
    this.child = spawn(process.execPath, args, { env: environment(env) })
    this.child.stderr.on('data', (chunk) => (this.log += chunk))
    this.closed = once(this.child, 'close')
    this.connection = createProtocolConnection(this.child.stdout, this.child.stdin)
    this.connection.onNotification('window/showMessage', ({ message }) => this.messages.push(message))
    this.connection.onNotification('textDocument/publishDiagnostics', ({ uri, version, diagnostics }) => {
      const file = this.fileOf(uri)
      if (diagnostics.length > 0) this.diagnostics.set(file, diagnostics)
      else this.diagnostics.delete(file)
      if (version !== undefined) this.#checkedVersions.set(file, version)
      this.#events.emit('published')
    })
    this.connection.listen()
  }

  async stop() {
    await this.connection.sendRequest('shutdown')
    await this.connection.sendNotification('exit')
    const [code] = await this.closed
    this.connection.dispose()
    return code
  }

  uriOf = (file) => pathToFileURL(join(this.root, file)).href
  fileOf = (uri) => relative(this.root, fileURLToPath(uri))
  textOf = (file) => this.#open.get(file)?.text ?? readFileSync(join(this.root, file), 'utf8')
  textIn = (file, range) => documentOf(this.textOf(file)).getText(range)

  /** Gives the file this text without saving it, and returns the place of the cursor. */
  type(file, marked) {
    const [uri, text, version] = [this.uriOf(file), marked.replace(CURSOR, ''), ++this.#version]
    const [method, params] = this.#open.has(file)
      ? ['didChange', { textDocument: { uri, version }, contentChanges: [{ text }] }]
      : ['didOpen', { textDocument: { uri, version, text, languageId: '' } }]
    this.#open.set(file, { text, version })
    this.connection.sendNotification(`textDocument/${method}`, params)
    return { textDocument: { uri }, position: documentOf(text).positionAt(marked.indexOf(CURSOR)) }
  }

  /** The place in a file's present text that `marked`, a part of it, points to. */
  find(file, marked) {
    const [text, part] = [this.textOf(file), marked.replace(CURSOR, '')]
    if (!text.includes(part)) throw new Error(`${file} has no ${part}`)
    const position = documentOf(text).positionAt(text.indexOf(part) + marked.indexOf(CURSOR))
    return { textDocument: { uri: this.uriOf(file) }, position }
  }

  save(file) {
    writeFiles(this.root, { [file]: this.textOf(file) })
    this.connection.sendNotification('textDocument/didSave', { textDocument: { uri: this.uriOf(file) } })
  }

  /** Without saving. */
  close(file) {
    if (!this.#open.delete(file)) return
    this.connection.sendNotification('textDocument/didClose', { textDocument: { uri: this.uriOf(file) } })
  }

  closeAll() {
    for (const file of [...this.#open.keys()]) this.close(file)
  }

  /** All marks for the present texts. `file` is a template, which is typed again to learn when they have come. */
  async marksVia(file) {
    const at = this.type(file, CURSOR + this.textOf(file))
    await this.diagnosticsOf(file)
    // Those of the other files were sent before this answer.
    await this.ask('codeAction', {
      ...at,
      range: { start: at.position, end: at.position },
      context: { diagnostics: [] },
    })
    return [...this.diagnostics].flatMap(([file, all]) =>
      all.map(({ severity, range, message }) => {
        return { severity: SEVERITIES[severity], place: `${file}:${range.start.line + 1}`, message }
      }),
    )
  }

  ask(method, params) {
    return this.connection.sendRequest(`textDocument/${method}`, params)
  }

  /** Those for the text that was typed last. */
  async diagnosticsOf(file) {
    await this.until(() => this.#checkedVersions.get(file) === this.#open.get(file).version)
    return this.diagnostics.get(file) ?? []
  }

  async until(holds) {
    while (!holds()) {
      // Only there to fail instead of hanging.
      await once(this.#events, 'published', { signal: AbortSignal.timeout(180_000) }).catch(() => {
        throw new Error(`The diagnostics stayed at ${JSON.stringify([...this.diagnostics])}\n${this.log}`)
      })
    }
  }

  /** Carries out a WorkspaceEdit on disk, and returns a function that undoes it. */
  apply({ changes = {}, documentChanges }) {
    const steps =
      documentChanges ?? Object.entries(changes).map(([uri, edits]) => ({ textDocument: { uri }, edits }))
    const undo = steps.map(({ kind, oldUri, newUri, textDocument, edits }) => {
      if (kind === 'rename') {
        const [from, to] = [oldUri, newUri].map((uri) => fileURLToPath(uri))
        mkdirSync(dirname(to), { recursive: true })
        renameSync(from, to)
        return () => renameSync(to, from)
      }
      const path = fileURLToPath(textDocument.uri)
      const before = readFileSync(path, 'utf8')
      writeFileSync(path, TextDocument.applyEdits(documentOf(before), edits))
      return () => writeFileSync(path, before)
    })
    return () => undo.toReversed().forEach((step) => step())
  }
}
