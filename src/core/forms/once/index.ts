/** Claims a one-time token, and answers a repeat. */
export { needsToken } from './needs-token.js'
export { FormToken } from './once.js'
export { type FirstAnswer, Receipt } from './receipt.js'
export { tokensFor } from './tokens.js'
