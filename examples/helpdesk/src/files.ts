import { createReadStream } from 'node:fs'
import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { HttpError } from 'front-command'

export class DiskFiles {
  constructor(private readonly folder: string) {}

  async put(key: string, file: File) {
    await mkdir(this.folder, { recursive: true })
    await writeFile(join(this.folder, key), file.stream())
  }

  async get(key: string) {
    return createReadStream(join(this.folder, key))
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
    throw new HttpError(502, 'The file server did not give the file.')
  }
}
