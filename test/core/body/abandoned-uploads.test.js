import { mkdirSync, readdirSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { startApp } from '../../support/app.js'
import { fileNeeds, needs } from '../../support/backends.js'
import { commandFile, emptyFolder, project } from '../../support/folder.js'
import { serve } from '../../support/programs.js'
import { until } from '../../support/visitor.js'

fileNeeds('serve')

const temporary = emptyFolder()
const uploads = () => readdirSync(temporary).filter((name) => name.startsWith('front-command-'))
const HALF_AN_UPLOAD = [
  'POST /take HTTP/1.1\r\nHost: x\r\nContent-Length: 9000\r\nContent-Type: multipart/form-data; boundary=b\r\n',
  '--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n',
  'x'.repeat(2000),
].join('\r\n')

t.test('a start removes the uploads of the dead, and no others', needs('serve'), async (t) => {
  const options = "{ methods: ['POST'], input: z.object({}), limits: { bodyTimeout: 600_000 } }"
  const cwd = project({ 'src/commands/TakeCommand.js': commandFile({ options }) })
  async function beginUpload() {
    const earlier = uploads()
    const server = await serve(t, { cwd, env: { TMPDIR: temporary } })
    await server.visitor.open(HALF_AN_UPLOAD)
    return { server, folder: await until(() => uploads().find((name) => !earlier.includes(name))) }
  }
  const living = await beginUpload()
  const dead = await beginUpload()
  await dead.server.stop('SIGKILL')

  // Another container's process numbers mean nothing here, so its folders go by their age.
  const elsewhere = (suffix) => `front-command-upload-00000000-${dead.server.child.pid}-${suffix}`
  const [recent, old, foreign] = [elsewhere('recent'), elsewhere('oldold'), 'front-command-master']
  for (const name of [recent, old, foreign]) mkdirSync(join(temporary, name))
  for (const name of [old, foreign]) utimesSync(join(temporary, name), 1, 1)

  process.env.TMPDIR = temporary
  await startApp(t)
  await until(() => !uploads().includes(dead.folder) && !uploads().includes(old))
  t.strictSame(uploads().sort(), [living.folder, recent, foreign].sort())
  await living.server.stop('SIGKILL')
})
