/** Real Redis servers in the shapes that production has. */
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { Redis } from 'ioredis'
import { freePort, PROGRAMS, restartable, startRedis } from '../support/backends.js'
import { emptyFolder } from '../support/folder.js'
import { until } from '../support/visitor.js'

/** A server, with a client of the test's own as `admin`. */
export async function startNode(t, settings, ready) {
  const server = await startRedis(t, { appendonly: 'no', save: '', ...settings }, ready)
  server.admin = new Redis(server.url).on('error', () => {})
  t.teardown(() => server.admin.disconnect())
  return server
}

export async function startPair(t) {
  const primary = await startNode(t, { 'repl-diskless-sync-delay': 0 })
  const replica = await startNode(t, { replicaof: ['127.0.0.1', primary.port] })
  await until(async () => {
    await primary.admin.set('replicated', 'yes')
    return (await primary.admin.wait(1, 100)) === 1
  })
  return { primary, replica }
}

export async function startSentinel(t, primary) {
  const [port, cwd] = [await freePort(), emptyFolder()]
  const file = join(cwd, 'sentinel.conf')
  writeFileSync(file, `port ${port}\nbind 127.0.0.1\nsentinel monitor main 127.0.0.1 ${primary.port} 1\n`)
  const url = `redis://127.0.0.1:${port}`
  await restartable(t, url, PROGRAMS.Redis, [file, '--sentinel'], { cwd }, /\+slave/)
  const admin = new Redis(url).on('error', () => {})
  t.teardown(() => admin.disconnect())
  return { port, admin }
}

/** Three primaries, with a third of the slots each. */
export async function startCluster(t) {
  const nodes = []
  for (const slots of [
    [0, 5460],
    [5461, 10922],
    [10923, 16383],
  ]) {
    const busPort = await freePort()
    const node = await startNode(t, { 'cluster-enabled': 'yes', 'cluster-port': busPort })
    await node.admin.call('CLUSTER', 'ADDSLOTSRANGE', ...slots)
    for (const other of nodes) await other.admin.call('CLUSTER', 'MEET', '127.0.0.1', node.port, busPort)
    nodes.push(node)
  }
  for (const { admin } of nodes) await until(async () => /cluster_state:ok/.test(await admin.cluster('INFO')))
  return nodes
}

/** One address, as a managed service gives. New connections go to its `target`, and open ones stay where they are. */
export async function startAddress(t, target) {
  const sockets = new Set()
  let awaited
  const address = {
    target,
    cut: () => sockets.forEach((socket) => socket.destroy()),
    /** Cuts off the next client that sends this text. Resolves to a function that delivers it after all. */
    cutAt: (text) => new Promise((resolve) => (awaited = { text, resolve })),
  }
  const server = createServer((client) => {
    const upstream = connect(address.target.port, '127.0.0.1')
    for (const socket of [client, upstream]) sockets.add(socket.on('error', () => client.destroy()))
    upstream.pipe(client)
    client.on('end', () => upstream.end())
    client.on('data', (chunk) => {
      if (!awaited || !chunk.includes(awaited.text)) return upstream.write(chunk)
      upstream.unpipe(client).resume()
      client.destroy()
      awaited.resolve(() => once(upstream.end(chunk), 'close'))
      awaited = undefined
    })
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  t.teardown(() => (address.cut(), void server.close()))
  return Object.assign(address, { url: `redis://127.0.0.1:${server.address().port}` })
}
