import { once } from 'node:events'
import { createServer, request } from 'node:http'

/**
 * A relay in front of a server on loopback. `holdNextPage()` keeps the answer to the browser's next navigation from it
 * for good, and resolves once the server has given that answer. A test can so act while a page is still loading,
 * whatever the machine's speed. Playwright's `route()` would turn the browser's cache off.
 */
export async function slowNetwork(t, target) {
  let onHeld
  const relay = createServer((incoming, outgoing) => {
    const { method, url: path, headers } = incoming
    const held = headers['sec-fetch-mode'] === 'navigate' ? onHeld : undefined
    if (held) onHeld = undefined
    const onward = request(target, { method, path, headers, agent: false }, (answer) => {
      if (held) answer.resume().on('end', held)
      else answer.pipe(outgoing.writeHead(answer.statusCode, answer.rawHeaders))
    })
    incoming.pipe(onward).on('error', () => outgoing.destroy())
  })
  await once(relay.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => relay.close().closeAllConnections())
  return {
    url: `http://127.0.0.1:${relay.address().port}/`,
    holdNextPage: () => new Promise((resolve) => (onHeld = resolve)),
  }
}
