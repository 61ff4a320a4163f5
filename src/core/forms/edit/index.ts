/** Decides for each field of an edit whether to take, keep or clear it, and applies that. */
export { asShown } from './as-shown.js'
export { disabledIn, Edit, fillDisabled, type Verified } from './edit.js'
export { type InitialValues, initialValuesOf } from './initial-values.js'
