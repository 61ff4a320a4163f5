/** Where uploads wait on disk, and how those of a process that died are found and removed. */
import { createHash } from 'node:crypto'
import { lstat, mkdtemp, readdir, readlink, rm, utimes } from 'node:fs/promises'
import { hostname, tmpdir } from 'node:os'
import { join } from 'node:path'

const PREFIX = 'front-command-upload'
const NAME = new RegExp(`^${PREFIX}-(?<machine>[\\da-f]{8})-(?<pid>\\d+)-\\w{6}$`)

/** A folder in use is touched this often, and each controller sweeps this often. */
const ROUND_MS = 10 * 60_000
/** A folder that has not been touched for this long is nobody's, whatever its name says. */
const ABANDONED_MS = 6 * ROUND_MS

const ignore = () => undefined
const removeAll = (path: string) => rm(path, { recursive: true, force: true, maxRetries: 3 })

/** A temporary folder, made when its first file arrives. */
export class UploadFolder {
  #path: Promise<string> | undefined
  #heartbeat: NodeJS.Timeout | undefined

  async pathOf(name: number | string): Promise<string> {
    return join(await (this.#path ??= this.#make()), String(name))
  }

  async remove(): Promise<void> {
    const path = await this.#path
    clearInterval(this.#heartbeat)
    if (path) await removeAll(path)
  }

  async #make(): Promise<string> {
    const path = await mkdtemp(join(tmpdir(), `${PREFIX}-${await thisMachine()}-${process.pid}-`))
    this.#heartbeat = setInterval(() => void utimes(path, new Date(), new Date()).catch(ignore), ROUND_MS)
    this.#heartbeat.unref()
    return path
  }
}

/** Sweeps now, and from time to time until the returned function is called. */
export function keepSweeping(): () => void {
  const run = () => void sweep().catch(ignore)
  const timer = setInterval(run, ROUND_MS).unref()
  run()
  return () => clearInterval(timer)
}

async function sweep(): Promise<void> {
  const folder = tmpdir()
  for (const name of await readdir(folder)) {
    const { machine, pid } = NAME.exec(name)?.groups ?? {}
    const stats = machine && (await lstat(join(folder, name)).catch(ignore))
    if (!stats) continue
    const hasDied = machine === (await thisMachine()) && !isRunning(Number(pid))
    // Another user's folder cannot be removed, and is left to that user's processes.
    if (hasDied || Date.now() - stats.mtimeMs > ABANDONED_MS) {
      await removeAll(join(folder, name)).catch(ignore)
    }
  }
}

/** Containers may share a temporary folder and a host name, and still number their processes apart. */
async function thisMachine(): Promise<string> {
  const namespace = await readlink('/proc/self/ns/pid').catch(ignore)
  return createHash('sha256').update(`${hostname()} ${namespace}`).digest('hex').slice(0, 8)
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH'
  }
}
