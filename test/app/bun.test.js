import { join } from 'node:path'
import t from 'tap'
import { fileNeeds, PROGRAMS } from '../support/backends.js'
import { commandFile, project, REPO } from '../support/folder.js'
import { run, startProgram } from '../support/programs.js'

fileNeeds('Bun')

const cwd = project({
  'src/commands/HelloCommand.ts': commandFile({ process: "return this.text('hello')" }),
  'in-hono.js': `import { createApp } from 'front-command/app'
    import { Hono } from ${JSON.stringify(join(REPO, 'node_modules/hono/dist/index.js'))}
    const app = await createApp()
    const server = Bun.serve({ port: 0, hostname: '127.0.0.1', fetch: new Hono().mount('/shop', app.fetch).fetch })
    for (const _ of [1, 2]) console.log(await (await fetch(server.url + 'shop/hello')).text())
    await Promise.all([server.stop(), app.close()])`,
})

t.test("Hono's default mount works, and the log says once what it loses", async (t) => {
  const { code, output } = await run(PROGRAMS.Bun, ['in-hono.js'], { cwd })
  t.equal(code, 0)
  t.strictSame(output.match(/hello|replaceRequest/g).sort(), ['hello', 'hello', 'replaceRequest'])
})

t.test('serve runs on Bun, and stops at a signal', async (t) => {
  const args = [join(REPO, 'dist/cli/main.js'), 'serve', '--port', '0']
  const server = await startProgram(t, PROGRAMS.Bun, args, { cwd })
  t.equal((await server.visitor.get('/hello')).text, 'hello')
  const giveUp = setTimeout(() => server.child.kill('SIGKILL'), 20_000)
  t.strictSame(await server.stop('SIGTERM'), [0, null])
  clearTimeout(giveUp)
})
