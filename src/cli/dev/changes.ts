/** Which files a process reads only once, so that a change needs a new one. Names are relative to the root. */

const CODE = /\.([cm]?[jt]s|[jt]sx)$|^src[\\/].*\.json$/
const SET_UP = /^(\.env(\.\w+)*|package\.json|tsconfig.*\.json)$/
const TEST = /(^|[\\/])test([\\/]|$)/
const FOREIGN = /(^|[\\/])(node_modules|\.[^\\/.][^\\/]*)([\\/]|$)/

export const isCode = (name: string) => CODE.test(name)
export const isSetUp = (name: string) => SET_UP.test(name)
export const isTest = (name: string) => TEST.test(name)
/** Packages and hidden files. */
export const isForeign = (name: string) => FOREIGN.test(name) && !isSetUp(name)
