export { FrontCommand } from './core/api/front-command.js'
export { defineConfig } from './core/api/config.js'
export { HttpError } from './core/base/http-error.js'

export type { CommandOptions } from './core/api/options.js'
export type { Outcome } from './core/api/outcomes.js'
export type { Config, Filter, Format, Interceptor } from './core/api/config.js'
export type { Context, Services, State, User } from './core/api/context.js'
export type { Store } from './core/api/store.js'
