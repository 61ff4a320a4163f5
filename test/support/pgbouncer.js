import { execFileSync } from 'node:child_process'
import { chownSync } from 'node:fs'
import { freePort, PROGRAMS, restartable } from './backends.js'
import { emptyFolder, writeFiles } from './folder.js'

/** In front of this PostgreSQL. It lends a connection for one transaction at a time, and has only two. */
export async function startPgBouncer(t, postgres) {
  const [port, cwd] = [await freePort(), emptyFolder()]
  const settings = `[databases]
postgres = host=127.0.0.1 port=${new URL(postgres.url).port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = trust
auth_file = users.txt
pool_mode = transaction
default_pool_size = 2
`
  writeFiles(cwd, { 'pgbouncer.ini': settings, 'users.txt': '"shelf" ""\n' })
  // PgBouncer refuses to run as root.
  const idOf = (flag) => Number(execFileSync('id', [flag, 'postgres']))
  const owner = process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : {}
  if (owner.uid) chownSync(cwd, owner.uid, owner.gid)
  const url = `postgres://shelf@127.0.0.1:${port}/postgres`
  return restartable(t, url, PROGRAMS.PgBouncer, ['pgbouncer.ini'], { cwd, ...owner }, /process up/)
}
