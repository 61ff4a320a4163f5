/** While the development server is down, this takes its port, and tells the browser why. */
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { escapeHtml } from '../../core/base/escape.js'
import { ERROR_STYLE, excerpt } from './error-page.js'

/** Why the server stopped, as far as it could tell. */
export interface Failure {
  message: string
  file?: string
  line?: number
}

export interface StandIn {
  readonly url: string
  readonly port: string
  close(): Promise<void>
}

const UNKNOWN_REASON = 'The process ended. The terminal may say why.'

/** Undefined if the address cannot be had, which may be just why the server stopped. */
export async function standIn(
  address: { port: string; host: string },
  root: string,
  failure: Failure | undefined,
): Promise<StandIn | undefined> {
  const version = randomUUID()
  const page = await pageOf(failure, root, version)
  function answer({ url = '', headers }: IncomingMessage, response: ServerResponse): void {
    const send = (status: number, type: string, body: string) =>
      response
        .writeHead(status, { 'content-type': `${type}; charset=utf-8`, 'cache-control': 'no-store' })
        .end(body)
    // A page that is open hears of another version, and so reloads.
    if (url.endsWith('/_front/changes')) send(200, 'text/event-stream', `retry: 200\ndata: ${version}\n\n`)
    else if (url === '/_front/stopped') send(200, 'text/plain', version)
    else if (headers.accept?.includes('text/html')) send(503, 'text/html', page)
    else send(503, 'text/plain', failure?.message ?? '')
  }
  const server = createServer(answer)
  try {
    await once(server.listen(Number(address.port), address.host), 'listening')
  } catch {
    return undefined
  }
  const { port } = server.address() as AddressInfo
  return {
    url: `http://${address.host.includes(':') ? `[${address.host}]` : address.host}:${port}`,
    port: String(port),
    async close() {
      server.close().closeAllConnections()
      await once(server, 'close')
    },
  }
}

/** It knows nothing of the application's base path, so it reloads at any answer but its own. */
async function pageOf(failure: Failure | undefined, root: string, version: string): Promise<string> {
  const { message = UNKNOWN_REASON, file, line } = failure ?? {}
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8"><meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<title>The server stopped</title>
<style>${ERROR_STYLE}</style>
</head>
<body>
<main>
<p>The server stopped. It starts again when a source file changes, and this page then reloads.</p>
<h1>${escapeHtml(message)}</h1>
${file && line ? await excerpt({ file, line }, root) : ''}
</main>
<script>
const look = () => fetch('/_front/stopped').then((answer) => answer.text()).catch(() => '${version}')
  .then((version) => (version === '${version}' ? setTimeout(look, 300) : location.reload()))
look()
</script>
</body>
</html>
`
}
