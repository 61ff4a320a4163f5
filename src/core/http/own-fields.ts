/** The fields that the controller itself puts in forms and addresses. */
export const TOKEN_FIELD = '_token'
export const RETURN_FIELD = 'returnTo'
/** Names a disabled control, of which a browser sends nothing. */
export const DISABLED_FIELD = '_disabled'
/** Names a password control whose name does not tell that it is one. */
export const SECRET_FIELD = '_secret'
/** On the way to the sign-in page, says that a form's text could not be kept. */
export const DRAFT_FIELD = '_draft'

export const OWN_FIELDS = new Set([
  TOKEN_FIELD,
  RETURN_FIELD,
  DISABLED_FIELD,
  SECRET_FIELD,
  DRAFT_FIELD,
  '_method',
  'format',
  'lang',
])
