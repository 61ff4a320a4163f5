import type { Identity } from '../../auth/identity.js'
import type { Command } from '../../commands/command.js'
import type { IncomingRequest } from '../../http/request.js'
import type { FormToken } from './once.js'

interface OnceContext {
  readonly running: Command
  readonly request: IncomingRequest
  readonly identity: Identity
  readonly usedFormToken: FormToken | undefined
}

/** A program has no form to take a token from, and no double click. */
export function needsToken({ running, usedFormToken, identity, request }: OnceContext): boolean {
  return (
    Boolean(running.options.once) && !usedFormToken?.isClaimed && !identity.isProgram && !request.hasJsonBody
  )
}
