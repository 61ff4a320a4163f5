import t from 'tap'
import { command, startApp } from '../../support/app.js'

t.test("Accept-Encoding is read as often for a thousand of a client's ETags as for one", async (t) => {
  let reads = 0
  function countReads({ request: { headers } }, next) {
    const get = () => (reads++, 'gzip')
    Object.defineProperty(headers, 'accept-encoding', { get })
    return next()
  }
  const { visitor } = await startApp(t, {
    compression: true,
    filters: [countReads],
    files: { 'public/file.txt': 'text' },
    commands: { Tagged: command({}, (self) => self.text('ok'), { etag: () => 1 }) },
  })
  for (const path of ['/file.txt', '/tagged']) {
    const counts = []
    for (const tags of [1, 1000]) {
      reads = 0
      await visitor.get(path, { 'if-none-match': '"old",'.repeat(tags) })
      counts.push(reads)
    }
    t.ok(counts[0] > 0)
    t.equal(counts[1], counts[0], path)
  }
})
