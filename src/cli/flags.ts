export interface Flags {
  config?: string
  port?: string
  host?: string
  'base-path'?: string
  'proxy-prefix'?: string
  'log-level'?: string
  'trust-proxy'?: string
  watch?: boolean
  out?: string
  json?: boolean
  format?: string
  'save-access'?: boolean
  form?: boolean
  header?: string[]
  include?: string[]
}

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

export const SERVER_FLAGS = {
  port: { value: 'PORT', help: 'the port; 0 takes a free one (default: $PORT or 8080)' },
  host: { value: 'HOST', help: 'the address to listen on (default: $HOST or 127.0.0.1)' },
  'base-path': { value: 'PATH', help: 'serve below this path, such as /shop' },
  'proxy-prefix': { value: 'PATH', help: 'the path that a proxy takes off each request, and links need' },
  'log-level': { value: 'LEVEL', help: 'debug, info, warn, error or silent (default: info)' },
  'trust-proxy': {
    value: '[WHO]',
    help: 'believe X-Forwarded-* from these addresses, or this many hops (alone: 1)',
  },
}
