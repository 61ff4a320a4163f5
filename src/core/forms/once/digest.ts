import { createHash } from 'node:crypto'
import type { FrontRequest } from '../../api/context.js'
import { toList } from '../../base/values.js'
import type { Body } from '../../body/request-body.js'

/** All that a form sent, as one text that is the same for the same values. A file counts with its content. */
export async function describeValues(
  { params, query, method }: FrontRequest,
  form: Body | undefined,
): Promise<string> {
  const values: unknown[] = [method, params, query, form?.oversized]
  const fields = form?.fields ?? {}
  for (const name of Object.keys(fields).sort()) {
    for (const value of toList(fields[name])) {
      values.push(name, typeof value === 'string' ? value : [value.name, await hashOf(value)])
    }
  }
  return JSON.stringify(values)
}

async function hashOf(file: File): Promise<string> {
  const hash = createHash('sha256')
  for await (const chunk of file.stream()) hash.update(chunk as Uint8Array)
  return hash.digest('base64url')
}
