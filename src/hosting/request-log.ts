import type { Logger } from '../core/base/logger.js'

const QUIET_LEVELS = new Set(['warn', 'error', 'fatal', 'silent'])

/** Whether the logger would write the line of an ordinary request. */
export function logsRequests(log: Logger): boolean {
  return !QUIET_LEVELS.has((log as { level?: string }).level ?? 'info')
}
