interface LogMethod {
  (fields: object, message?: string): void
  (message: string): void
}

/** The part of pino that the controller and commands use. */
export interface Logger {
  debug: LogMethod
  info: LogMethod
  warn: LogMethod
  error: LogMethod
  child(fields: Record<string, unknown>): Logger
}

const ignore = () => {}
/** A host's logger is a whole pino, so a command may call more than `Logger` names. */
const REST_OF_PINO = {
  level: 'silent',
  trace: ignore,
  fatal: ignore,
  silent: ignore,
  flush: (done?: () => void) => done?.(),
  isLevelEnabled: () => false,
  bindings: () => ({}),
}
export const SILENT: Logger = {
  ...REST_OF_PINO,
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
  child: () => SILENT,
}
