/** What the controller itself says to visitors. A locale file may replace any of these, or add a language. */
const en = {
  'front.invalid': 'Some of the input is not valid.',
  'front.required': 'This field is required.',
  'front.oneValue': 'Give one value only.',
  'front.unknownField': 'This field is not known.',
  'front.notNumber': 'Enter a number.',
  'front.ambiguousNumber':
    'This number can be read in two ways. Leave out the thousands separator, or add a zero to the decimals.',
  'front.notBoolean': 'Choose yes or no.',
  'front.notDate': 'Enter a date such as 2025-05-21.',
  'front.tooEarly': 'The earliest is {limit}.',
  'front.tooLate': 'The latest is {limit}.',
  'front.notWhole': 'Enter a whole number.',
  'front.notFile': 'Choose a file.',
  'front.fileType': 'This type of file is not accepted.',
  'front.fileTooLarge': 'The file is larger than {limit}.',
  'front.chooseFileAgain': 'Choose the file again: a browser does not keep it.',
  'front.errorSummary': 'There is a problem',
  'front.formExpired': 'This form had expired. Check it, and send it again.',
  'front.formFailed':
    'This form was sent before, and that attempt failed. Check whether it took effect before you send it again.',
  'front.formChanged':
    'This form was sent before, with other values. What you see here has not been saved. Check it, and send it again.',
  'front.draftKept':
    'Nothing has been saved yet. Sign in, and the form will have what you typed when you next see it.',
  'front.draftLost':
    'Nothing has been saved, and what you typed could not be kept. Go back and copy it before you sign in.',
  'front.draftRestored':
    'This is what you typed before you signed in. It has not been saved yet. Check it, and send it again.',
  'front.draftDiscard': 'Discard it',
  'front.typed': 'This is what you typed, so that you can copy it:',
  'front.typedLost': 'Nothing has been saved. Go back to find what you typed.',
  'front.formRepeated': 'This form was already sent, so it was not processed again.',
  'front.uploadTooLarge': 'The upload is too large. A file may have up to {limit}.',
  'front.notFound': 'There is no page at this address.',
  'front.forbidden': 'You are not allowed to do this.',
  'front.crossSite': 'This request came from another site, so it was refused.',
  'front.linkChanged': 'This link is not valid. Check that you have opened all of it.',
  'front.linkExpired': 'This link has expired.',
  'front.tryAgain': 'Something went wrong. What you typed is still here, so that you can send it again.',
  'front.tooManyRequests': 'Too many requests. Try again in {seconds} s.',
}

const es: typeof en = {
  'front.invalid': 'Algunos datos no son válidos.',
  'front.required': 'Este campo es obligatorio.',
  'front.oneValue': 'Indica un solo valor.',
  'front.unknownField': 'Este campo no existe.',
  'front.notNumber': 'Escribe un número.',
  'front.ambiguousNumber':
    'Este número puede leerse de dos maneras. Quita el separador de miles o añade un cero a los decimales.',
  'front.notBoolean': 'Elige sí o no.',
  'front.notDate': 'Escribe una fecha como 2025-05-21.',
  'front.tooEarly': 'No puede ser anterior al {limit}.',
  'front.tooLate': 'No puede ser posterior al {limit}.',
  'front.notWhole': 'Escribe un número entero.',
  'front.notFile': 'Elige un archivo.',
  'front.fileType': 'No se acepta este tipo de archivo.',
  'front.fileTooLarge': 'El archivo ocupa más de {limit}.',
  'front.chooseFileAgain': 'Vuelve a elegir el archivo: el navegador no lo conserva.',
  'front.errorSummary': 'Hay un problema',
  'front.formExpired': 'El formulario había caducado. Revísalo y envíalo de nuevo.',
  'front.formFailed':
    'Este formulario ya se envió y aquel intento falló. Comprueba si tuvo efecto antes de enviarlo de nuevo.',
  'front.formChanged':
    'Este formulario ya se envió con otros datos. Lo que ves aquí no se ha guardado. Revísalo y envíalo de nuevo.',
  'front.draftKept':
    'Aún no se ha guardado nada. Inicia sesión y el formulario tendrá lo que escribiste cuando vuelvas a verlo.',
  'front.draftLost':
    'No se ha guardado nada y no se ha podido conservar lo que escribiste. Vuelve atrás y cópialo antes de iniciar sesión.',
  'front.draftRestored':
    'Esto es lo que escribiste antes de iniciar sesión. Aún no se ha guardado. Revísalo y envíalo de nuevo.',
  'front.draftDiscard': 'Descartarlo',
  'front.typed': 'Esto es lo que escribiste, para que puedas copiarlo:',
  'front.typedLost': 'No se ha guardado nada. Vuelve atrás para recuperar lo que escribiste.',
  'front.formRepeated': 'Este formulario ya se había enviado y no se ha procesado otra vez.',
  'front.uploadTooLarge': 'El envío es demasiado grande. Un archivo puede ocupar hasta {limit}.',
  'front.notFound': 'No hay ninguna página en esta dirección.',
  'front.forbidden': 'No tienes permiso para hacer esto.',
  'front.crossSite': 'Esta petición venía de otro sitio y se ha rechazado.',
  'front.linkChanged': 'Este enlace no es válido. Comprueba que lo has abierto entero.',
  'front.linkExpired': 'Este enlace ha caducado.',
  'front.tryAgain': 'Algo ha fallado. Lo que escribiste sigue aquí, para que puedas enviarlo de nuevo.',
  'front.tooManyRequests': 'Demasiadas peticiones. Inténtalo de nuevo en {seconds} s.',
}

export const BUILT_IN_MESSAGES: Record<string, Record<string, string> | undefined> = { en, es }
