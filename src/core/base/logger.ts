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
export const SILENT: Logger = {
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
  child: () => SILENT,
}
