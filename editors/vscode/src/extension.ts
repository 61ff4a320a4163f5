/** Starts the project's own language server for each application in the workspace. */
import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { commands, type ExtensionContext, Uri, window, workspace } from 'vscode'
import { LanguageClient } from 'vscode-languageclient/node'
import { renameMiddleware } from './rename.js'

const CONFIGS = '**/front.config.{ts,mts,js,mjs}'
const LANGUAGES = ['handlebars', 'typescript', 'javascript', 'json']

const LOOK_FOR_INSTALL_MS = 2000

/** By the application's folder. */
const clients = new Map<string, LanguageClient>()
let turn: Promise<unknown> = Promise.resolve()

export function activate({ subscriptions }: ExtensionContext): void {
  const output = window.createOutputChannel('front-command', { log: true })

  /** The applications that wait for an install. VS Code's watcher leaves node_modules out, so a timer looks. */
  const waiting = new Map<string, NodeJS.Timeout>()

  function waitForInstall(root: string): void {
    if (waiting.has(root)) return
    void window.showWarningMessage(
      `front-command 1.2 or later is not installed in ${basename(root)}. Run "npm install" there, and the editor's support starts by itself.`,
    )
    let wasThere = false
    const look = () => {
      // An install takes a while, so the package must have been there at the look before this one too.
      const isThere = executableFor(root) !== undefined
      if (isThere && wasThere) {
        clearInterval(waiting.get(root))
        waiting.delete(root)
        void start()
      }
      wasThere = isThere
    }
    waiting.set(root, setInterval(look, LOOK_FOR_INSTALL_MS))
  }

  /** An application's server starts with the first of its files that is opened. */
  async function startMissing(): Promise<void> {
    // The manifest keeps the extension off in such a workspace, but a user's setting can overrule the manifest.
    if (!workspace.isTrusted) return
    const roots = await applicationRoots()
    for (const { uri } of workspace.textDocuments.filter(({ languageId }) =>
      LANGUAGES.includes(languageId),
    )) {
      const root = roots.find((folder) => uri.scheme === 'file' && uri.path.startsWith(`${folder.path}/`))
      if (!root || clients.has(root.fsPath) || waiting.has(root.fsPath)) continue
      const executable = executableFor(root.fsPath)
      if (!executable) {
        waitForInstall(root.fsPath)
        continue
      }
      const settings = workspace.getConfiguration('frontCommand', root)
      const client: LanguageClient = new LanguageClient(
        'frontCommand',
        'front-command',
        {
          command: settings.get('node', 'node'),
          args: [executable, 'lsp', '--stdio'],
          options: { cwd: root.fsPath },
        },
        {
          documentSelector: LANGUAGES.map((language) => ({
            language,
            scheme: 'file',
            pattern: { baseUri: root.toString(), pattern: '**/*' },
          })),
          workspaceFolder: { uri: root, name: 'front-command', index: 0 },
          initializationOptions: { loadTimeout: settings.get('loadTimeout') },
          outputChannel: output,
          middleware: renameMiddleware(() => client),
        },
      )
      clients.set(root.fsPath, client)
      // The client tells the user itself if it cannot start.
      await client.start().catch(() => {})
    }
  }

  const inTurn = (task: () => Promise<void>) => () =>
    (turn = turn.then(task).catch((error: Error) => output.error(error)))
  const start = inTurn(startMissing)
  const restart = inTurn(() => deactivate().then(startMissing))
  subscriptions.push(
    output,
    { dispose: () => waiting.forEach((timer) => clearInterval(timer)) },
    commands.registerCommand('frontCommand.restart', restart),
    workspace.onDidOpenTextDocument(({ languageId }) => LANGUAGES.includes(languageId) && start()),
    workspace.onDidGrantWorkspaceTrust(start),
    workspace.onDidChangeWorkspaceFolders(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('frontCommand') && restart()),
  )
  void start()
}

export async function deactivate(): Promise<void> {
  const running = [...clients.values()]
  clients.clear()
  await Promise.allSettled(running.map((client) => client.stop()))
}

/** Innermost first. An application needs no config, so a folder of the workspace with commands counts too. */
async function applicationRoots(): Promise<Uri[]> {
  const configs = await workspace.findFiles(CONFIGS, '**/node_modules/**')
  const folders = (workspace.workspaceFolders ?? []).map(({ uri }) => uri)
  return [
    ...configs.map((config) => Uri.joinPath(config, '..')),
    ...folders.filter(({ fsPath }) => existsSync(join(fsPath, 'src/commands'))),
  ].sort((a, b) => b.path.length - a.path.length)
}

interface Manifest {
  name?: string
  bin: { 'front-command': string }
  dependencies?: Record<string, string>
}

/** Undefined where the package is not wholly installed, or is older than its language server. */
function executableFor(root: string): string | undefined {
  try {
    const isTheLibrary = existsSync(join(root, 'package.json')) && manifestIn(root).name === 'front-command'
    const folder = isTheLibrary ? root : packageFrom(root, 'front-command')
    if (!folder) return undefined
    const { bin, dependencies = {} } = manifestIn(folder)
    const executable = join(folder, bin['front-command'])
    const isWhole = Object.keys(dependencies).every((name) => packageFrom(folder, name))
    return isWhole && existsSync(join(dirname(executable), 'lsp')) ? executable : undefined
  } catch {
    return undefined
  }
}

const manifestIn = (folder: string) =>
  JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest

/** `require.resolve` will not do, since it remembers that a package was missing. */
function packageFrom(folder: string, name: string): string | undefined {
  const installed = join(folder, 'node_modules', name)
  if (existsSync(join(installed, 'package.json'))) return realpathSync(installed)
  return dirname(folder) === folder ? undefined : packageFrom(dirname(folder), name)
}
