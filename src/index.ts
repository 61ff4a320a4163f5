export { FrontCommand } from './core/commands/front-command.js'
export { defineConfig } from './core/config.js'
export { HttpError } from './core/http-error.js'

export type { CommandOptions } from './core/commands/options.js'
export type { Outcome } from './core/commands/outcomes.js'
export type { Config, Filter, Format, Interceptor } from './core/config.js'
export type { Context, Services, State, User } from './core/context.js'
export type { Store } from './core/session/store.js'
