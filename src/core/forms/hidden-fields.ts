/** The fields that the controller itself puts in forms and addresses. */
export const TOKEN_FIELD = '_token'
export const RETURN_FIELD = 'returnTo'
/** Names a disabled control, of which a browser sends nothing. */
export const DISABLED_FIELD = '_disabled'
/** Names a password control whose name does not tell that it is one. */
export const SECRET_FIELD = '_secret'
/** Names a draft that has been sent or discarded. On the way to the sign-in page, `lost` says that none could be kept. */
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
