import { mkdir, open, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { HttpError } from 'front-command'

const missing = () =>
  new HttpError(404, 'This file is no longer on the server. Ask its sender to attach it again.')

export class DiskFiles {
  constructor(private readonly folder: string) {}

  async put(key: string, file: File) {
    await mkdir(this.folder, { recursive: true })
    await writeFile(join(this.folder, key), file.stream())
  }

  async get(key: string) {
    const file = await open(join(this.folder, key)).catch((error: NodeJS.ErrnoException) => {
      throw error.code === 'ENOENT' ? missing() : error
    })
    return file.createReadStream()
  }

  async delete(key: string) {
    await rm(join(this.folder, key), { force: true })
  }
}

export class RemoteFiles {
  constructor(private readonly url: string) {}

  async put(key: string, file: File) {
    const response = await fetch(`${this.url}/${key}`, {
      method: 'PUT',
      body: file,
      // To be able to follow a redirect, fetch would keep the whole file in memory.
      redirect: 'error',
      // This is less than the command's 30 s, which leaves it time to show the form again.
      signal: AbortSignal.timeout(20_000),
    })
    await response.body?.cancel()
    if (!response.ok) throw new Error(`The file server answered a PUT with ${response.status}.`)
  }

  async get(key: string) {
    const response = await fetch(`${this.url}/${key}`)
    if (response.ok && response.body) return response.body
    await response.body?.cancel()
    throw response.status === 404 ? missing() : new HttpError(502, 'The file server did not give the file.')
  }

  async delete(key: string) {
    const response = await fetch(`${this.url}/${key}`, {
      method: 'DELETE',
      signal: AbortSignal.timeout(5000),
    })
    await response.body?.cancel()
    if (!response.ok) throw new Error(`The file server answered a DELETE with ${response.status}.`)
  }
}
