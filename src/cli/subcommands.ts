import { SERVER_FLAGS, type Subcommand } from './flags.js'

const config = { value: 'FILE', help: 'the config (default: front.config.ts, if there is one)' }
const server = { ...SERVER_FLAGS, config }

export const SUBCOMMANDS = new Map(
  Object.entries<Subcommand>({
    serve: {
      summary: 'Serve the application',
      operands: [],
      flags: { ...server, watch: { help: 'reload commands, views and locale files when they change' } },
      load: () => import('./head-start.js'),
    },
    dev: {
      summary: 'Serve with restarts, browser refresh and detailed errors',
      operands: [],
      flags: server,
      load: () => import('./dev/supervisor.js'),
    },
    build: {
      summary: 'Check the application, and write a server for production',
      operands: [],
      flags: { out: { value: 'DIR', help: 'the folder to write (default: dist)' }, config },
      load: () => import('./build/build.js'),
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
      flags: {
        include: {
          value: 'GLOB',
          multiple: true,
          help: 'only these commands, such as "api/**"; may be repeated',
        },
        config,
      },
      load: () => import('./openapi/openapi.js'),
    },
  }),
)
