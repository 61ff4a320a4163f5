/** The config as an application writes it. An editor shows the comments of a type that is written out, and none of a schema's. */
import type { ConfigInput as Input } from './config.js'
import type { Services } from './context.js'
import type { GivenLimits } from './policies.js'
import type { ServiceTools } from './services.js'

type AuthInput = NonNullable<Input['auth']>
type SessionInput = NonNullable<Input['session']>

/** The default export of `front.config.ts`. All keys are optional, and an unknown one is an error. */
export interface Config {
  /**
   * The folder that `commands`, `views`, `public` and `locales` are relative to.
   * @default The config file's folder, else the working folder
   */
  root?: Input['root']
  /**
   * The folder of commands.
   * @default 'src/commands'
   */
  commands?: Input['commands']
  /**
   * The folder of Handlebars views, with their `layouts` and `partials`.
   * @default 'views'
   */
  views?: Input['views']
  /**
   * The folder of static files.
   * @default 'public'
   */
  public?: Input['public']
  /**
   * Files or folders of installed packages, by the address at which they are served.
   * @default {}
   * @example assets: { '/vendor/htmx.js': 'htmx.org/dist/htmx.min.js' }
   */
  assets?: Input['assets']
  /**
   * Globs of the static files whose names hold a hash already.
   *
   * They are cached for good, and `asset` adds nothing to their addresses.
   * @default []
   * @example immutable: ['/build/**']
   */
  immutable?: Input['immutable']
  /**
   * The folder of messages, with one JSON file for each language.
   * @default 'locales'
   */
  locales?: Input['locales']
  /**
   * The language of a request that asks for none.
   * @default `en`, or without an `en.json` the first file by name
   */
  defaultLocale?: Input['defaultLocale']
  /**
   * The zone of controls, messages and `formatDate`, or a function that gives this visitor's.
   * @default UTC
   * @example timeZone: ({ request }) => request.cookies.zone ?? 'Europe/Berlin'
   */
  timeZone?: Input['timeZone']
  /**
   * With `'instants'`, every `Date` is an instant, shown in `timeZone`.
   *
   * A day without a time is then `z.iso.date()` text, which never moves.
   * @default A `Date` at midnight UTC counts as a day
   * @example dates: 'instants'
   */
  dates?: Input['dates']
  /**
   * A text that joins the ETag of each `etag()` and `lastModified()`, so that new code ends old 304s.
   * @default None
   * @example release: process.env.GIT_COMMIT
   */
  release?: Input['release']
  /**
   * The name of the command at `/`.
   * @default None
   * @example home: 'Search'
   */
  home?: Input['home']
  /**
   * The site's public origin, from which full addresses are made.
   *
   * A request's `Host` cannot be trusted for that. Forms from this origin are never cross-site.
   * @default None
   * @example origin: 'https://desk.example'
   */
  origin?: Input['origin']
  /**
   * Signs the links to `signed` commands, and has at least 32 characters.
   *
   * Of a list, the first signs and all verify, so that it can be replaced.
   * @default None
   * @example secret: process.env.SECRET
   */
  secret?: Input['secret']
  /**
   * The path below which all is served. It follows a Fastify prefix.
   * @default `/`
   * @example basePath: '/shop'
   */
  basePath?: Input['basePath']
  /**
   * The path that a proxy takes off each request. Links and cookies get it.
   * @default None
   */
  proxyPrefix?: Input['proxyPrefix']
  /**
   * Another name for `?command=`, or `false` to turn it off.
   * @default 'command'
   */
  commandParameter?: Input['commandParameter']
  /**
   * Makes `this.services`, once, from `{ log, render, urlFor }`.
   *
   * When the application ends, each service that has a `close()` or is disposable is closed.
   * @default None
   * @example services: () => ({ books: new Books() })
   */
  services?: Input['services']
  /**
   * Authentication and authorization.
   * @default All is public
   * @example auth: { login: 'Login', rules: { 'admin/**': { role: 'admin' } } }
   */
  auth?: Auth | undefined
  /**
   * Middleware that runs around commands, after the guards.
   * @default []
   * @example interceptors: [{ include: 'admin/**', preHandle: ({ log, user }) => log.info({ user }, 'admin') }]
   */
  interceptors?: Input['interceptors']
  /**
   * Middleware that wraps every request, static files and errors included.
   * @default []
   * @example
   * filters: [
   *   async (context, next) => {
   *     const response = await next()
   *     response.headers['x-language'] = context.locale
   *     return response
   *   },
   * ]
   */
  filters?: Input['filters']
  /**
   * Gives a status, and perhaps a view and a message, to each class of error.
   * @default []
   * @example errors: [{ type: RangeError, status: 400, message: 'That is out of range.' }]
   */
  errors?: Input['errors']
  /**
   * The JSON of an error, for every client that does not ask for HTML.
   *
   * Where it returns nothing, the default stands.
   * @default Problem details
   * @example errorBody: ({ detail, title }) => ({ error: detail ?? title })
   */
  errorBody?: Input['errorBody']
  /**
   * Further ways to find a command's name, which are asked before the built-in routing.
   * @default []
   * @example resolvers: [({ request }) => (request.host === 'status.example' ? 'Status' : undefined)]
   */
  resolvers?: Input['resolvers']
  /**
   * Further representations of a model, by the name that a command's `formats` lists.
   * @default {}
   * @example formats: { txt: { type: 'text/plain', render: (model: { title: string }) => model.title } }
   */
  formats?: Input['formats']
  /**
   * Handlebars helpers by name. One of yours wins over a built-in one.
   * @default {}
   * @example helpers: { shout: (text: string) => text.toUpperCase() }
   */
  helpers?: Input['helpers']
  /**
   * Names the folder in `views/themes` whose views win for this request.
   * @default None
   * @example theme: ({ request }) => request.cookies.theme
   */
  theme?: Input['theme']
  /**
   * `false` renders through stock Handlebars, which gives the same bytes more slowly.
   * @default true
   */
  optimizeViews?: Input['optimizeViews']
  /**
   * Where sessions are kept, and for how long.
   * @default In memory
   * @example session: { idleTimeout: 30 * 60_000, cookie: { name: 'desk' } }
   */
  session?: Sessions | undefined
  /**
   * Lets scripts on other origins read the answers.
   * @default Off
   * @example cors: { origin: 'https://app.example', credentials: true }
   */
  cors?: Input['cors']
  /**
   * The origins that CSRF protection lets send unsafe methods.
   * @default []
   * @example trustedOrigins: ['https://admin.example']
   */
  trustedOrigins?: Input['trustedOrigins']
  /**
   * At most `max` requests in each `window`, to all commands together.
   * @default Off
   * @example rateLimit: { max: 300, window: 60_000 }
   */
  rateLimit?: Input['rateLimit']
  /**
   * Bounds on a request's size and pace.
   * @default 1 MB for a body, 10 MB for a file
   * @example limits: { fileSize: 50 * 1024 * 1024 }
   */
  limits?: GivenLimits | undefined
  /**
   * The milliseconds that each command has.
   *
   * An upload does not count. Then the answer is 503, and `signal` aborts.
   * @default 30_000
   */
  timeout?: Input['timeout']
  /**
   * Security headers by name, or `false` for none.
   *
   * For the Content-Security-Policy, an object changes single directives.
   * @default Strict ones
   * @example securityHeaders: { 'Content-Security-Policy': { 'img-src': "'self' data:" } }
   */
  securityHeaders?: Input['securityHeaders']
  /**
   * Whether to compress text.
   * @default false
   */
  compression?: Input['compression']
  /**
   * Whether to reload commands, views and messages as their files change.
   * @default false
   */
  watch?: Input['watch']
}

type Auth = {
  /**
   * The access of a command for which neither it nor a rule states any.
   * @default 'public'
   */
  default?: AuthInput['default']
  /**
   * Access by glob of command names. Each rule that matches must hold, beside the command's own.
   * @default {}
   */
  rules?: AuthInput['rules']
  /**
   * The command to which an anonymous visitor's browser is sent.
   * @default None, so the answer is 401
   */
  login?: AuthInput['login']
  /**
   * Finds the user of an `Authorization: Bearer` token.
   * @default None
   * @example bearer: (token, { users }) => users.find(token)
   */
  bearer?: AuthInput['bearer']
  /**
   * Finds the user whose id `signIn()` put in the session. Nothing found means signed out.
   * @default The user is `{ id }`
   * @example loadUser: (id, { users }) => users.find(id)
   */
  loadUser?: AuthInput['loadUser']
  /**
   * Finds the user by any other scheme. Where it returns nothing, `bearer` and the session are asked.
   * @default None
   * @example authenticate: ({ request, services }) => services.users.find(String(request.headers['x-api-key']))
   */
  authenticate?: AuthInput['authenticate']
  /**
   * When what it returns changes, that user's sign-ins end, remembered ones too. The session holds only a digest.
   * It needs `loadUser`.
   * @default None
   * @example stamp: (user) => user.passwordHash
   */
  stamp?: AuthInput['stamp']
}

type Sessions = {
  /**
   * Keeps sessions and rate counts. Several processes must share one, such as `redisStore()`.
   * @default The process's memory
   */
  store?: SessionInput['store']
  /**
   * The bytes that the store in memory may hold.
   * @default 32 * 1024 * 1024
   */
  maxMemory?: SessionInput['maxMemory']
  /**
   * The milliseconds without a request after which a session ends.
   * @default 2 * 3_600_000
   */
  idleTimeout?: SessionInput['idleTimeout']
  /**
   * The milliseconds after which a session ends, used or not.
   * @default 24 * 3_600_000
   */
  absoluteTimeout?: SessionInput['absoluteTimeout']
  /**
   * The milliseconds that a sign-in with `remember` lasts, used or not.
   * @default 30 * 24 * 3_600_000
   */
  rememberTimeout?: SessionInput['rememberTimeout']
  /**
   * The milliseconds for which a `once` token is good.
   * @default 2 * 3_600_000
   */
  formTimeout?: SessionInput['formTimeout']
  /**
   * A header that carries the session's id, in place of the cookie.
   * @default None
   */
  header?: SessionInput['header']
  /**
   * The cookie's `name`, `domain`, `sameSite` and `secure`.
   * @default `sid`, SameSite=Lax, and secure over HTTPS
   */
  cookie?: SessionInput['cookie']
}

/**
 * Types the default export of `front.config.ts`.
 * @example export default defineConfig({ home: 'Home' })
 */
export function defineConfig(config: Config): {
  /** A test may call it with `log` alone, if the services need no more. */
  services?(tools: Pick<ServiceTools, 'log'>): Services | Promise<Services>
} & Config {
  return config
}
