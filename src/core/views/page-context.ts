import type { Settings } from '../api/config.js'
import type { AssetSet } from '../assets/asset-set.js'
import type { RequestScopes } from '../commands/scopes.js'
import type { FormContext } from '../forms/context.js'

/** What templates and their helpers know of a request. */
export interface PageContext extends FormContext {
  readonly registry: { readonly assets: AssetSet }
  readonly settings: Settings
  readonly scopes?: RequestScopes | undefined
}
