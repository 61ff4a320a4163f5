/** The helpers that draw a form. */
export { buttonFor } from './buttons.js'
export { formFor } from './form-for.js'
export { errorsFor, inputFor } from './input-for.js'
export { addRow, refreshForm, removeRow, rowsFor } from './rows-for.js'
