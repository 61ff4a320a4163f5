/** nginx with the recipe of the deployment page. */
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { request } from 'node:https'
import { join } from 'node:path'
import { text as textOf } from 'node:stream/consumers'
import { freePort, PROGRAMS, restartable } from '../support/backends.js'
import { emptyFolder, writeFiles } from '../support/folder.js'
import { samplesIn } from '../support/recipes.js'

export const [PROXY, VISITOR] = ['127.0.0.2', '127.0.0.3']
const [SNIPPET] = samplesIn('deployment.md', 'nginx')

let keys
function certificate() {
  if (keys) return keys
  keys = emptyFolder()
  const args = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout shop.key -out shop.pem
    -subj /CN=shop -addext subjectAltName=IP:127.0.0.1`
  execFileSync(PROGRAMS.openssl, args.split(/\s+/), { cwd: keys, stdio: 'ignore' })
  return keys
}

/** Changes only addresses and paths in the snippet, and resolves to a function that sends a request through it. */
export async function startNginx(t, upstreams, location) {
  const [port, folder] = [await freePort(), emptyFolder()]
  const snippet = SNIPPET.replace(/server 127.0.0.1:8080.*/, (line) =>
    upstreams.map((url) => line.replace('127.0.0.1:8080', new URL(url).host)).join('\n'),
  )
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replaceAll('/etc/ssl', certificate())
    .replace(/location [^}]*\}/, (usual) => location?.(usual) ?? usual)
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${name};`,
  )
  writeFiles(folder, {
    'nginx.conf': `daemon off; master_process off; pid nginx.pid; error_log stderr notice; events {}
      http { access_log off; ${temporary.join(' ')} proxy_bind ${PROXY}; ${snippet} }`,
  })
  const origin = `https://127.0.0.1:${port}`
  const args = ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr']
  await restartable(t, origin, PROGRAMS.nginx, args, {}, /getrlimit|event method/)

  const ca = readFileSync(join(certificate(), 'shop.pem'))
  return async (path, { body, agent = false, ...given } = {}) => {
    const form = body !== undefined && { origin, 'content-type': 'application/x-www-form-urlencoded' }
    const headers = { accept: 'text/html', ...form, ...given }
    const options = { method: form ? 'POST' : 'GET', path, headers, ca, localAddress: VISITOR, agent }
    const [response] = await once(request(origin, options).end(body), 'response')
    return { status: response.statusCode, headers: response.headers, text: await textOf(response) }
  }
}
