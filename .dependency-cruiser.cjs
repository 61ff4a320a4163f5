// Holds the layers that docs/architecture.md describes. Type imports and lazy imports count.
const ground = ['base', 'api', 'http']
const parts = {
  assets: ground,
  i18n: ground,
  session: ground,
  body: [...ground, 'i18n'],
  input: [...ground, 'i18n'],
  auth: [...ground, 'session'],
  commands: [...ground, 'input'],
  forms: [...ground, 'i18n', 'input', 'commands', 'session', 'body', 'auth'],
  views: [...ground, 'i18n', 'input', 'commands', 'assets', 'forms'],
}
const belowExchange = [...ground, ...Object.keys(parts)]
const withExchange = [...belowExchange, 'exchange']

/** What each folder of src/core may import, apart from itself. */
const MAY_IMPORT = {
  base: [],
  api: ['base'],
  http: ['base', 'api'],
  ...parts,
  exchange: belowExchange,
  stages: withExchange,
  render: withExchange,
  loading: withExchange,
  dispatch: [...withExchange, 'stages', 'render'],
}

const forbid = (name, from, to) => ({ name, severity: 'error', from, to })

module.exports = {
  options: { tsPreCompilationDeps: true, doNotFollow: { path: '(^|/)node_modules/|^dist/' } },
  forbidden: [
    forbid('no-circles', {}, { circular: true }),
    // An application's server loads none of it. The table of subcommands imports it on demand.
    forbid(
      'language-server-stays-apart',
      { path: '^src/', pathNot: '^src/cli/(lsp/|subcommands)' },
      { path: '^src/cli/lsp/|vscode-languageserver|jsonc-parser' },
    ),
    forbid(
      'forms-have-doors',
      { path: '^src/', pathNot: '^src/core/forms/' },
      { path: '^src/core/forms/[^/]+/', pathNot: '/index\\.ts$' },
    ),
    forbid('index-is-api-only', { path: '^src/index' }, { pathNot: '^src/core/(api|base)/' }),
    forbid(
      'folder-without-a-layer',
      { path: '^src/core/[^/]+/', pathNot: `^src/core/(${Object.keys(MAY_IMPORT).join('|')})/` },
      {},
    ),
    ...Object.entries(MAY_IMPORT).map(([folder, allowed]) =>
      forbid(
        `layer-${folder}`,
        { path: `^src/core/${folder}/` },
        { path: '^src/core/', pathNot: `^src/core/(${[folder, ...allowed].join('|')})/` },
      ),
    ),
  ],
}
