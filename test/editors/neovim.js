// The lines of docs/guides/tools/editor.md, in a real Neovim.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { shop } from '../cli/lsp/shop.js'
import { emptyFolder, REPO, writeFiles } from '../support/folder.js'
import { cli, run } from '../support/programs.js'
import { needsProgram, withExecutable } from './support.js'

t.test(
  'Neovim marks, fixes, completes, renames and jumps, once it trusts the folder',
  needsProgram('nvim'),
  async (t) => {
    const [root, home] = [withExecutable(shop()), emptyFolder()]
    const [, lines] = /^```lua\n([^]*?)^```/m.exec(
      readFileSync(join(REPO, 'docs/guides/tools/editor.md'), 'utf8'),
    )
    writeFiles(home, { 'init.lua': lines, 'nvim/trust': '' })
    const env = Object.fromEntries(
      ['CONFIG', 'DATA', 'STATE', 'CACHE'].map((kind) => [`XDG_${kind}_HOME`, home]),
    )
    const args = ['--headless', '-u', join(home, 'init.lua'), '-l', join(REPO, 'test/editors/neovim.lua')]

    const { code, stdout, stderr } = await run('nvim', args, { cwd: root, env })
    t.equal(code, 0, 'it ends well', { stderr })
    t.strictSame(JSON.parse(stdout), {
      untrusted: 0,
      marked: 'haeding',
      fixed: '😀 {{heading}}',
      offered: ['name', 'born'],
      definition: 'StoryCommand.ts',
    })
    t.match(stderr, 'changes from /about to /story')
    t.match(await cli(root, 'check'), { code: 0 })
  },
)
