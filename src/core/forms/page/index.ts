/** Draws a form, and records its controls. */
export { areTooMany, within } from './extra-rows.js'
export {
  addRow,
  buttonFor,
  errorsFor,
  formFor,
  inputFor,
  refreshForm,
  removeRow,
  rowsFor,
} from './helpers.js'
export { draftsFor, draftTextFor, forgetShownDrafts, signInNotice } from './page-drafts.js'
export { PageForms, type Refused } from './page-forms.js'
export { formLeadingTo, ownFormOn, type Redrawn, sizeOf } from './redrawn.js'
export { scan } from './scan.js'
