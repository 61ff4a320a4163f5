/** The models that the library itself gives to an application's templates. */
import {
  BOOLEAN,
  functionOf,
  listOf,
  NUMBER,
  objectOf,
  optional,
  TEXT,
  UNKNOWN,
  type Value,
} from './values.js'

const listWith = (fields: Record<string, Value>): Value => [listOf(() => [objectOf(fields)])]

/** As in `render/problem.ts`. */
export const ERROR_MODEL: Value = [
  objectOf(
    {
      status: NUMBER,
      title: TEXT,
      message: optional(TEXT),
      errors: optional(listWith({ field: TEXT, message: TEXT })),
      typed: optional(listWith({ name: TEXT, field: TEXT, text: TEXT })),
      requestId: TEXT,
    },
    "the error page's model",
  ),
]

const control = functionOf(() => TEXT)

/** As in `forms/page/field.ts` and `summary.ts`. */
export const FORM_PARTIALS: Record<string, Record<string, Value>> = {
  'forms/field': {
    name: TEXT,
    id: TEXT,
    type: TEXT,
    label: TEXT,
    hint: UNKNOWN,
    args: UNKNOWN,
    error: optional(TEXT),
    required: BOOLEAN,
    isGroup: BOOLEAN,
    control,
    choices: optional(listWith({ id: TEXT, label: TEXT, control })),
  },
  'forms/summary': {
    title: TEXT,
    errors: listWith({ field: TEXT, label: TEXT, message: TEXT, href: optional(TEXT) }),
  },
}
