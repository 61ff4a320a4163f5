import { staticPage } from './about.js'

export default staticPage('hours')
