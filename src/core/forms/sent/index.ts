/** Reads a form that has come back. */
export { conversionFor } from './conversion.js'
export { keepFiles, withKeptFiles } from './kept-files.js'
export { SentForm } from './sent-form.js'
export { Submission } from './submission.js'
