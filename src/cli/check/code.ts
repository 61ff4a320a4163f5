/** What was read from the application's source, by the compiler or, without one, by a scan. */
import type { Place } from './findings.js'
import type { Argument, Value } from './values.js'

export const CALLS = ['forward', 'forwardTo', 'redirect', 'reject', 'urlFor', 't', 'flash'] as const

/** A call of one of the library's methods, `new HttpError()`, or a service's `render` or `urlFor`, which is `absoluteUrl` here. */
export interface Call {
  readonly name: (typeof CALLS)[number] | 'HttpError' | 'render' | 'absoluteUrl'
  readonly place: Place
  /** Whether it stands in a function whose arguments may decide if it is reached. */
  readonly dependsOnCaller?: boolean
  /** An argument that was left out is undefined, at the place of the call. */
  argument(index: number): Argument
}

export interface CommandCode {
  readonly place: Place
  /** Those that its methods lead to, in base classes and helper functions too. */
  readonly calls: readonly Call[]
  /** Which of the words `format`, `params`, `model` and `signIn` its code has. */
  readonly reads: ReadonlySet<string>
  /** A property of the instance, such as `input`. */
  property(name: string): Value
  /** What a method resolves to. Undefined where the command has no such method. */
  resultOf(method: string): Value | undefined
  /** An option of `with()`, where it is written. */
  option(name: string): Argument
}

export interface Code {
  /** The application's files that the compiler has read. */
  readonly files: readonly string[]
  /** By the command's file. */
  readonly commands: ReadonlyMap<string, CommandCode>
  /** The calls that belong to no one command, such as an interceptor's. */
  readonly otherCalls: readonly Call[]
  /** The config as it is written, before `defineConfig` erases its types. */
  readonly config: Argument
  /** The library's interfaces `User` and `State`, with what the application merged into them. */
  readonly user: Value
  readonly state: Value
  /** What is assigned to fields of `state`. */
  readonly assignedState: readonly (readonly [name: string, value: Value])[]
  /** The path variables that something reads by name from `request.params`. */
  readonly readParams: ReadonlySet<string>
  /** The fields that some code puts on an object whose type does not have them. */
  readonly addedFields: ReadonlySet<string>
  /** Whether a helper may set a field by a name that the template gives, as in `{{assign "colour" "red"}}`. */
  readonly hasAssigningHelper: boolean
  /** The keys that are written where an outcome's `model` is touched. Undefined if nothing touches one. */
  readonly addedToModels: ReadonlySet<string> | undefined
}
