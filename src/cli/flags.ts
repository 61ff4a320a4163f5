export interface Flags {
  config?: string
  port?: string
  host?: string
  'base-path'?: string
  'proxy-prefix'?: string
  'log-level'?: string
  'trust-proxy'?: string
  watch?: boolean
  json?: boolean
  format?: string
  'save-access'?: boolean
  form?: boolean
  header?: string[]
}
