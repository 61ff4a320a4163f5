import type { Settings } from '../api/config.js'
import type { Context, Services } from '../api/context.js'
import type { FrontResponse } from '../api/host.js'
import type { Store } from '../api/store.js'
import type { KeptFiles } from '../body/kept-files.js'
import type { securityHeadersOf } from '../http/security-headers.js'
import type { ViewProbe } from '../views/views.js'
import type { Deadlines } from './deadlines.js'

/** What lives as long as the application, and all its requests share. */
export interface Application {
  readonly settings: Settings
  readonly store: Store
  readonly services: Services
  readonly securityHeaders: ReturnType<typeof securityHeadersOf>
  readonly deadlines: Deadlines
  /** Functions that end the event streams that are open. */
  readonly openStreams: Set<() => void>
  readonly isClosing: boolean
  readonly dev: DevTools | undefined
  readonly keptFiles: KeptFiles
  /** Takes an exchange that the server has made itself through the filters and the stages. See replay.ts. */
  replay(exchange: Context): Promise<FrontResponse>
}

/** Where `front-command dev` hooks in. Under `serve` and in the plugin there is none. */
export interface DevTools {
  probe: ViewProbe
  onStage(context: Context, stage: string): void
  onReload(): void
  onFailedReload(message: string): void
  errorPage(context: Context, error: Error): Promise<string>
}
