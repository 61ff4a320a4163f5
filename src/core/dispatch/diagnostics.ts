import { channel } from 'node:diagnostics_channel'
import type { Context } from '../api/context.js'
import type { FrontResponse } from '../api/host.js'

const start = channel('front-command:dispatch:start')
const failure = channel('front-command:dispatch:error')
const end = channel('front-command:dispatch:end')

export function publishStart(context: Context): void {
  if (start.hasSubscribers) start.publish({ context })
}

export function publishEnd(context: Context, { status }: FrontResponse, error: Error | undefined): void {
  if (error && failure.hasSubscribers) failure.publish({ context, error })
  if (end.hasSubscribers) end.publish({ context, status })
}
