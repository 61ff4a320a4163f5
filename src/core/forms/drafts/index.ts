/** Keeps what was typed through a sign-in or an error page. */
export { forgetDraft, waitingDrafts } from './draft-store.js'
export { keepTyped } from './keep-typed.js'
export { isOwnForm, type Snapshot, snapshotOf, type TypedLine, visibleText } from './snapshot.js'
