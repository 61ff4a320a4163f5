/** Italian. Model-translated from core/i18n/built-in-messages.ts. */
export const messages = {
  'front.invalid': 'Alcuni dati non sono validi.',
  'front.required': 'Questo campo è obbligatorio.',
  'front.oneValue': 'Indica un solo valore.',
  'front.unknownField': 'Questo campo è sconosciuto.',
  'front.notNumber': 'Inserisci un numero.',
  'front.ambiguousNumber':
    'Questo numero si può leggere in due modi. Togli il separatore delle migliaia o aggiungi uno zero ai decimali.',
  'front.notBoolean': 'Scegli sì o no.',
  'front.notDate': 'Inserisci una data come 2025-05-21.',
  'front.tooEarly': 'Non può essere prima del {limit}.',
  'front.tooLate': 'Non può essere dopo il {limit}.',
  'front.notWhole': 'Inserisci un numero intero.',
  'front.notFile': 'Scegli un file.',
  'front.fileType': 'Questo tipo di file non è accettato.',
  'front.fileTooLarge': 'Il file supera {limit}.',
  'front.chooseFileAgain': 'Scegli di nuovo il file: il browser non lo conserva.',
  'front.keptFile': 'Mantieni {name} ({size})',
  'front.notOffered': 'Scegli una delle opzioni.',
  'front.refreshForm': 'Aggiorna il modulo',
  'front.errorSummary': 'C’è un problema',
  'front.numberFormat': 'Inserisci un numero come {example}.',
  'front.wholeFormat': 'Inserisci un numero intero come {example}.',
  'front.skippedTime': 'Quel giorno questo orario non esiste, perché gli orologi vengono spostati in avanti.',
  'front.timeZone': 'Fuso orario: {zone}',
  'front.addRow': 'Aggiungi',
  'front.removeRow': 'Rimuovi',
  'front.noRoomForRow': 'In questo modulo non c’è spazio per un’altra riga.',
  'front.conflict':
    'Nel frattempo qualcun altro lo ha modificato. Salva di nuovo per mantenere la tua versione.',
  'front.rowRemoved': 'Nel frattempo qualcun altro ha rimosso questa riga. Salva di nuovo per mantenerla.',
  'front.removedRowChanged':
    'Qualcun altro ha modificato una riga che hai rimosso. Salva di nuovo per rimuoverla comunque.',
  'front.formTooLarge': 'Questo modulo ha troppe righe per essere mostrato di nuovo.',
  'front.conflictValue': 'L’altra versione: {value}',
  'front.nothing': '(vuoto)',
  'front.yes': 'Sì',
  'front.no': 'No',
  'front.formDamaged':
    'Il modulo è arrivato danneggiato e non è stato salvato nulla. Controllalo e invialo di nuovo.',
  'front.formSentBefore':
    'Questo modulo è già stato inviato. Controlla se ha avuto effetto prima di inviarlo di nuovo.',
  'front.formExpired': 'Il modulo era scaduto. Controllalo e invialo di nuovo.',
  'front.formFailed':
    'Questo modulo è già stato inviato e quel tentativo non è riuscito. Controlla se ha avuto effetto prima di inviarlo di nuovo.',
  'front.formChanged':
    'Questo modulo è già stato inviato con altri valori. Ciò che vedi qui non è stato salvato. Controllalo e invialo di nuovo.',
  'front.draftKept': 'Non è ancora stato salvato nulla. Accedi, e ritroverai nel modulo ciò che hai scritto.',
  'front.draftLost':
    'Non è stato salvato nulla e non è stato possibile conservare ciò che hai scritto. Torna indietro prima di accedere: il browser potrebbe averlo ancora.',
  'front.draftRestored':
    'Questo è ciò che hai scritto prima di accedere. Non è ancora stato salvato. Controllalo e invialo di nuovo.',
  'front.draftDiscard': 'Scarta',
  'front.typed': 'Ecco ciò che hai scritto, così puoi copiarlo:',
  'front.typedLost':
    'Non è stato salvato nulla. Torna indietro: il browser potrebbe avere ancora ciò che hai scritto.',
  'front.formRepeated': 'Questo modulo era già stato inviato, quindi non è stato elaborato di nuovo.',
  'front.uploadTooLarge': 'Il caricamento è troppo grande. Un file può arrivare a {limit}.',
  'front.notFound': 'Non c’è nessuna pagina a questo indirizzo.',
  'front.forbidden': 'Non hai il permesso di farlo.',
  'front.crossSite': 'Questa richiesta proveniva da un altro sito ed è stata rifiutata.',
  'front.linkChanged': 'Questo link non è valido. Controlla di averlo aperto per intero.',
  'front.linkExpired': 'Questo link è scaduto.',
  'front.tryAgain':
    'Qualcosa è andato storto. Ciò che hai scritto è ancora qui, così puoi inviarlo di nuovo.',
  'front.tooManyRequests': 'Troppe richieste. Riprova tra {seconds} s.',
}

/** From the starter's locales/en.json. */
export const issueMessages = {
  'front.tooShort': 'Il numero minimo di caratteri è {limit}.',
  'front.tooLong': 'Il numero massimo di caratteri è {limit}.',
  'front.tooFew': 'Il minimo è {limit}.',
  'front.tooMany': 'Il massimo è {limit}.',
  'front.tooSmall': 'Inserisci {limit} o più.',
  'front.tooLarge': 'Inserisci {limit} o meno.',
  'front.notAbove': 'Inserisci più di {limit}.',
  'front.notBelow': 'Inserisci meno di {limit}.',
  'front.notChoice': 'Scegli una delle opzioni.',
  'front.notEmail': 'Inserisci un indirizzo e-mail come nome@example.org.',
  'front.notUrl': 'Inserisci un indirizzo come https://example.org.',
  'front.wrongFormat': 'Il formato non è quello previsto.',
}
