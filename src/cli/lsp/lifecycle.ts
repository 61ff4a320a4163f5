import {
  type Connection,
  createConnection,
  ErrorCodes,
  Message,
  ResponseError,
} from 'vscode-languageserver/node'

const REFUSED = 'frontCommand/refused'

/** A connection that, as the protocol says, refuses requests and drops notifications before `initialize` and after `shutdown`. */
export function connectInOrder(): Connection {
  let state: 'new' | 'running' | 'shut down' = 'new'

  function objectionTo(method: string): [code: number, message: string] | undefined {
    if (state === 'shut down') return [ErrorCodes.InvalidRequest, 'The server has been shut down.']
    if (state === 'new' && method !== 'initialize') {
      return [ErrorCodes.ServerNotInitialized, 'The first request must be "initialize".']
    }
    if (state === 'running' && method === 'initialize') {
      return [ErrorCodes.InvalidRequest, 'The server has been initialized already.']
    }
    return undefined
  }

  const connection = createConnection(process.stdin, process.stdout, {
    messageStrategy: {
      handleMessage(message, next) {
        if (Message.isNotification(message) && message.method !== 'exit' && state !== 'running') return
        if (!Message.isRequest(message)) return next(message)
        const objection = objectionTo(message.method)
        if (objection) return next({ ...message, method: REFUSED, params: objection } as Message)
        state = message.method === 'shutdown' ? 'shut down' : 'running'
        return next(message)
      },
    },
  })
  connection.onRequest(REFUSED, (code: number, message: string) => new ResponseError(code, message))
  return connection
}
