import type { Flags } from './flags.js'

interface Flag {
  help: string
  /** What the help calls its value. In brackets, it may be left out. */
  value?: string
  multiple?: boolean
}

export interface Subcommand {
  summary: string
  operands: string[]
  flags: Record<string, Flag>
  /** On demand, so that each loads only what it needs. */
  load(): Promise<{ run(flags: Flags, operands: string[]): Promise<void> }>
}

const config = { value: 'FILE', help: 'the config (default: front.config.ts, if there is one)' }
const server = {
  port: { value: 'PORT', help: 'the port; 0 takes a free one (default: $PORT or 8080)' },
  host: { value: 'HOST', help: 'the address to listen on (default: $HOST or 127.0.0.1)' },
  'base-path': { value: 'PATH', help: 'serve below this path, such as /shop' },
  'proxy-prefix': { value: 'PATH', help: 'the path that a proxy takes off each request, and links need' },
  'log-level': { value: 'LEVEL', help: 'debug, info, warn, error or silent (default: info)' },
  'trust-proxy': {
    value: '[WHO]',
    help: 'believe X-Forwarded-* from these addresses, or this many hops (alone: 1)',
  },
  config,
}

export const SUBCOMMANDS = new Map(
  Object.entries<Subcommand>({
    serve: {
      summary: 'Serve the application',
      operands: [],
      flags: { ...server, watch: { help: 'reload commands, views and locale files when they change' } },
      load: () => import('./serve.js'),
    },
    dev: {
      summary: 'Serve with restarts, browser refresh and detailed errors',
      operands: [],
      flags: server,
      load: () => import('./dev/supervisor.js'),
    },
    init: {
      summary: 'Write a small application to start from',
      operands: ['[DIR]'],
      flags: {},
      load: () => import('./init.js'),
    },
    new: {
      summary: 'Write a command, its view and its test',
      operands: ['NAME'],
      flags: { form: { help: 'make it a form' }, config },
      load: () => import('./new.js'),
    },
    list: {
      summary: 'List the commands with their paths and guards',
      operands: [],
      flags: { json: { help: 'print JSON' }, config },
      load: () => import('./list.js'),
    },
    explain: {
      summary: 'Say which command a request would run, and why',
      operands: ['METHOD', 'URL'],
      flags: {
        header: { value: '"NAME: VALUE"', multiple: true, help: 'a request header; may be repeated' },
        config,
      },
      load: () => import('./explain.js'),
    },
    check: {
      summary: 'Find misspelt fields, and broken views, links, messages and paths',
      operands: [],
      flags: {
        format: { value: 'FORMAT', help: 'text, json or github (default: text)' },
        'save-access': {
          help: 'write who may use each command to front.access.json, for later runs to compare',
        },
        config,
      },
      load: () => import('./check/check.js'),
    },
    lsp: {
      summary: 'Give an editor completion, errors and rename in templates',
      operands: [],
      flags: {
        stdio: { help: 'speak the Language Server Protocol on standard input and output (the default)' },
        clientProcessId: { value: 'PID', help: 'end when this process does' },
        config,
      },
      load: () => import('./lsp/server.js'),
    },
    openapi: {
      summary: 'Print an OpenAPI 3.1 description',
      operands: [],
      flags: { config },
      load: () => import('./openapi/openapi.js'),
    },
  }),
)
