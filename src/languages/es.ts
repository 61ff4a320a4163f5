/** Spanish. Model-translated from core/i18n/built-in-messages.ts. */
export const messages = {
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
  'front.keptFile': 'Conservar {name} ({size})',
  'front.notOffered': 'Elige una de las opciones.',
  'front.refreshForm': 'Actualizar el formulario',
  'front.errorSummary': 'Hay un problema',
  'front.numberFormat': 'Escribe un número como {example}.',
  'front.wholeFormat': 'Escribe un número entero como {example}.',
  'front.skippedTime': 'Esa hora no existe ese día, porque se adelantan los relojes.',
  'front.timeZone': 'Zona horaria: {zone}',
  'front.addRow': 'Añadir',
  'front.removeRow': 'Quitar',
  'front.noRoomForRow': 'En este formulario no cabe otra fila.',
  'front.conflict': 'Otra persona lo ha cambiado mientras tanto. Guarda de nuevo para conservar lo tuyo.',
  'front.rowRemoved': 'Otra persona ha quitado esta fila mientras tanto. Guarda de nuevo para conservarla.',
  'front.removedRowChanged':
    'Otra persona ha cambiado una fila que quitaste. Guarda de nuevo para quitarla de todos modos.',
  'front.formTooLarge': 'Este formulario tiene demasiadas filas para mostrarlo de nuevo.',
  'front.conflictValue': 'Su versión: {value}',
  'front.nothing': '(vacío)',
  'front.yes': 'Sí',
  'front.no': 'No',
  'front.formDamaged':
    'El formulario ha llegado dañado y no se ha guardado nada. Revísalo y envíalo de nuevo.',
  'front.formSentBefore': 'Este formulario ya se envió. Comprueba si tuvo efecto antes de enviarlo de nuevo.',
  'front.formExpired': 'El formulario había caducado. Revísalo y envíalo de nuevo.',
  'front.formFailed':
    'Este formulario ya se envió y aquel intento falló. Comprueba si tuvo efecto antes de enviarlo de nuevo.',
  'front.formChanged':
    'Este formulario ya se envió con otros datos. Lo que ves aquí no se ha guardado. Revísalo y envíalo de nuevo.',
  'front.draftKept':
    'Aún no se ha guardado nada. Inicia sesión y el formulario tendrá lo que escribiste cuando vuelvas a verlo.',
  'front.draftLost':
    'No se ha guardado nada y no se ha podido conservar lo que escribiste. Vuelve atrás antes de iniciar sesión: puede que el navegador aún lo tenga.',
  'front.draftRestored':
    'Esto es lo que escribiste antes de iniciar sesión. Aún no se ha guardado. Revísalo y envíalo de nuevo.',
  'front.draftDiscard': 'Descartarlo',
  'front.typed': 'Esto es lo que escribiste, para que puedas copiarlo:',
  'front.typedLost':
    'No se ha guardado nada. Vuelve atrás: puede que el navegador aún tenga lo que escribiste.',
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

/** From the starter's locales/en.json. */
export const issueMessages = {
  'front.tooShort': 'El mínimo de caracteres es {limit}.',
  'front.tooLong': 'El máximo de caracteres es {limit}.',
  'front.tooFew': 'El mínimo es {limit}.',
  'front.tooMany': 'El máximo es {limit}.',
  'front.tooSmall': 'Escribe {limit} o más.',
  'front.tooLarge': 'Escribe {limit} o menos.',
  'front.notAbove': 'Escribe más de {limit}.',
  'front.notBelow': 'Escribe menos de {limit}.',
  'front.notChoice': 'Elige una de las opciones.',
  'front.notEmail': 'Escribe una dirección de correo como nombre@example.org.',
  'front.notUrl': 'Escribe una dirección como https://example.org.',
  'front.wrongFormat': 'No tiene el formato esperado.',
}
