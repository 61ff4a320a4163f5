/** What the compiler learns from the options of `FrontCommand.with()`, so that a command needs no annotation. */
import type { z } from 'zod'
import type { Awaitable } from '../base/awaitable.js'
import type { Context, User } from './context.js'
import type { Findings, Offered } from './options.js'
import type { AccessWith } from './policies.js'

/** To compare a schema with the whole of `z.ZodType` costs the compiler half a second. `optional` rules zod/mini out. */
export type AnySchema = { _zod: { output: unknown }; optional: unknown }

type Field<Owner, Name> = Name extends keyof Owner ? Owner[Name] : unknown
type Present<Loaded> = Exclude<Awaited<Loaded>, undefined | null | false | void>
type SignedIn<Rule> = [Rule] extends ['user' | { role: unknown }] ? { readonly user: User } : unknown
type FoundBy<Scope> = Scope extends { load: (context: never) => infer Found } ? Present<Found> : never

/** What the options add to `this`. */
export type Bound<Options> = {
  readonly [Source in keyof Options & ('input' | 'headers' | 'cookies')]: z.output<Options[Source]>
} & SignedIn<Field<Options, 'access'>> &
  (Options extends { scope: infer Scopes extends object }
    ? {
        /** What the `load` of each scope found. */
        readonly scope: { readonly [Name in keyof Scopes]: FoundBy<Scopes[Name]> }
      }
    : unknown) &
  (Options extends { load: (context: never) => infer Loaded }
    ? {
        /** What `load` found. */
        readonly record: Present<Loaded>
      }
    : Options extends { load: false }
      ? { readonly record: never }
      : unknown)

/** The input of a base command, with that of these options. */
type WholeInput<Base, Schema> = Field<Base, 'input'> & (Schema extends AnySchema ? z.output<Schema> : unknown)

/** The fields that each of the paths has as a variable. */
type Variables<Input, Path> = {
  [Name in keyof Input & string]: [Path extends readonly (infer One)[] ? One : Path] extends [
    `${string}:${Name}` | `${string}:${Name}${'/' | '(' | '.' | '-'}${string}`,
  ]
    ? Name
    : never
}[keyof Input & string]

/** The fields that `load` can count on. `needsOfLoad` is the same rule at run time. An option that is left out is `unknown`. */
type Needed<Input, Schema, Path, Form, Methods> = unknown extends Path & Form & Methods
  ? keyof WholeInput<unknown, Schema> & keyof Input
  : Variables<Input, Path>

type Seen<Base, Rule, Input> = Omit<Context, 'input' | 'user' | 'scope'> & {
  readonly input: Input
  readonly user: Field<Base, 'user'>
} & SignedIn<Rule>

/** The scopes of a base command, with the one of these options. */
type InScope<Base, Name extends string, Found> = ([Name] extends [never]
  ? unknown
  : { readonly scope: { readonly [Key in Name]: Present<Found> } }) &
  (Base extends { scope: infer Outer } ? { readonly scope: Outer } : unknown)

type Predicate<Base, Name extends string, Found> = (
  context: Context & InScope<Base, Name, Found>,
) => Awaitable<boolean>

/** `Inferred` takes any `access`, to learn from it. */
export interface CheckedAccess<Base, Name extends string, Found> {
  access?: AccessWith<Predicate<Base, Name, Found>> | undefined
}

/** A scope's functions run before the input is bound, and see the scopes around it. */
interface InferredScope<Base, Rule, Found> {
  path?: string | undefined
  host?: string | undefined
  load: (context: Seen<Base, Rule, unknown> & InScope<Base, never, never>) => Found | Anything
  roles?: (
    record: Present<Found>,
    context: Seen<Base, Rule, unknown> & InScope<Base, never, never>,
  ) => Awaitable<readonly string[] | undefined>
}

/** The compiler reads the options from the top down, so a `validate` above `load` sees none. The key shows in its error. */
type RecordOf<Base> = Base extends { record: infer Loaded }
  ? Loaded
  : { 'To have a record, write load above validate': never }

/** Unlike `unknown`, it does not swallow a type parameter beside it. So `load` fits even where `Loaded` was fixed before it. */
type Anything = NonNullable<unknown> | null | undefined | void

/** The options that `load` and `validate` take their types from. Each has a type parameter, so that it is inferred first. */
export interface Inferred<Base, Schema, Path, Form, Methods, Rule, Loaded, Name extends string, Found> {
  input?: Schema
  path?: Path
  form?: Form
  methods?: Methods
  access?: Rule | Predicate<Base, Name, Found>
  scope?: { [Key in Name]: InferredScope<Base, Rule, Found> } | undefined
  load?:
    | false
    | ((
        context: Seen<
          Base,
          Rule,
          Partial<WholeInput<Base, Schema>> &
            Pick<WholeInput<Base, Schema>, Needed<WholeInput<Base, Schema>, Schema, Path, Form, Methods>>
        > &
          InScope<Base, Name, Found>,
      ) => Loaded | Anything)
  allow?: (
    subject: { readonly user: Field<Base, 'user'> } & SignedIn<Rule> &
      InScope<Base, Name, Found> & {
        readonly record: [Loaded] extends [never] ? RecordOf<Base> : Present<Loaded>
      },
  ) => boolean
  choices?:
    | Record<
        string,
        Offered | ((context: Validating<Base, Schema, Rule, Loaded, Name, Found>) => Awaitable<Offered>)
      >
    | undefined
  validate?: (context: Validating<Base, Schema, Rule, Loaded, Name, Found>) => Awaitable<Findings>
}

/** Its input has only the fields that have passed. */
type Validating<Base, Schema, Rule, Loaded, Name extends string, Found> = Seen<
  Base,
  Rule,
  Partial<WholeInput<Base, Schema>>
> &
  InScope<Base, Name, Found> & {
    readonly record: [Loaded] extends [never] ? RecordOf<Base> : Present<Loaded>
  }
