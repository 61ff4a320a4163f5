/** Loads and enforces the option `choices`. */
export { type Choices, loadChoices, loadedChoices } from './choices.js'
export { loadChoicesToShow } from './for-page.js'
