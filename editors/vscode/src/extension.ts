/** Starts the project's own language server for each application in the workspace. */
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { commands, type ExtensionContext, Uri, window, workspace } from 'vscode'
import { LanguageClient } from 'vscode-languageclient/node'

const CONFIGS = '**/front.config.{ts,mts,js,mjs}'
const LANGUAGES = ['handlebars', 'typescript', 'javascript', 'json']

/** By the application's folder. */
const clients = new Map<string, LanguageClient>()
let turn: Promise<unknown> = Promise.resolve()

export function activate({ subscriptions }: ExtensionContext): void {
  const output = window.createOutputChannel('front-command', { log: true })

  /** An application's server starts with the first of its files that is opened. */
  async function startMissing(): Promise<void> {
    // The manifest keeps the extension off in such a workspace, but a user's setting can overrule the manifest.
    if (!workspace.isTrusted) return
    const roots = await applicationRoots()
    for (const { uri } of workspace.textDocuments.filter(({ languageId }) =>
      LANGUAGES.includes(languageId),
    )) {
      const root = roots.find((folder) => uri.scheme === 'file' && uri.path.startsWith(`${folder.path}/`))
      if (!root || clients.has(root.fsPath)) continue
      const executable = executableFor(root.fsPath)
      if (!executable) {
        output.warn(
          `${root.fsPath} has no front-command with a language server. Install or upgrade it there.`,
        )
        continue
      }
      const settings = workspace.getConfiguration('frontCommand', root)
      const client = new LanguageClient(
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

/** Undefined where the package is not installed, or is older than its language server. */
function executableFor(root: string): string | undefined {
  try {
    const manifest = createRequire(join(root, 'package.json')).resolve('front-command/package.json')
    const { bin } = JSON.parse(readFileSync(manifest, 'utf8')) as { bin: { 'front-command': string } }
    const executable = join(dirname(manifest), bin['front-command'])
    return existsSync(join(dirname(executable), 'lsp')) ? executable : undefined
  } catch {
    return undefined
  }
}
