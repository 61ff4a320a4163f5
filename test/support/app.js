import Fastify from 'fastify'
import { FrontCommand } from 'front-command'
import frontCommand, { frameworkErrors } from 'front-command/fastify'
import { project } from './folder.js'
import { until, Visitor } from './visitor.js'

/** A command class. `process` gets the instance, and `methods` are further ones. */
export function command(options, process, methods = {}) {
  class Made extends FrontCommand.with(options) {
    process() {
      return process(this)
    }
  }
  Object.assign(Made.prototype, methods)
  return Made
}

export const echo = (options) => command(options, (self) => self.json(self.input))
export const says = (text, options = {}) => command(options, (self) => self.text(text))

/** Starts a real server on a free port, for as long as the test runs. */
export async function startApp(t, { files, commands = {}, fastify, port = 0, ...config } = {}) {
  const root = project(files)
  const logs = []
  const logger = { stream: { write: (line) => logs.push(JSON.parse(line)) } }
  const app = Fastify({ logger, frameworkErrors, forceCloseConnections: true, ...fastify })
  t.teardown(() => app.close())
  await app.register(frontCommand, { root, ...config })
  for (const [name, Class] of Object.entries(commands)) app.frontCommand.register(name, Class)
  const origin = await app.listen({ port, host: '127.0.0.1' })
  return {
    app,
    root,
    origin,
    logs,
    /** A stream's line is written when it closes, which may be after a later request's. */
    logLineOf: ({ headers }) =>
      until(() => logs.find(({ msg, id }) => msg === 'request' && id === headers['x-request-id'])),
    visitor: new Visitor(origin),
    newVisitor: (headers) => new Visitor(origin, headers),
  }
}
