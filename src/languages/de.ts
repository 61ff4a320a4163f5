/** German. Model-translated from core/i18n/built-in-messages.ts. */
export const messages = {
  'front.invalid': 'Einige Eingaben sind ungültig.',
  'front.required': 'Dieses Feld muss ausgefüllt werden.',
  'front.oneValue': 'Geben Sie nur einen Wert an.',
  'front.unknownField': 'Dieses Feld ist unbekannt.',
  'front.notNumber': 'Geben Sie eine Zahl ein.',
  'front.ambiguousNumber':
    'Diese Zahl lässt sich auf zwei Arten lesen. Lassen Sie das Tausendertrennzeichen weg, oder hängen Sie eine Null an die Nachkommastellen an.',
  'front.notBoolean': 'Wählen Sie Ja oder Nein.',
  'front.notDate': 'Geben Sie ein Datum wie 2025-05-21 ein.',
  'front.tooEarly': 'Frühestens möglich: {limit}',
  'front.tooLate': 'Spätestens möglich: {limit}',
  'front.notWhole': 'Geben Sie eine ganze Zahl ein.',
  'front.notFile': 'Wählen Sie eine Datei aus.',
  'front.fileType': 'Dieser Dateityp wird nicht angenommen.',
  'front.fileTooLarge': 'Die Datei ist größer als {limit}.',
  'front.chooseFileAgain': 'Wählen Sie die Datei erneut aus: Der Browser behält sie nicht.',
  'front.keptFile': '{name} ({size}) behalten',
  'front.notOffered': 'Wählen Sie eine der Optionen.',
  'front.refreshForm': 'Formular aktualisieren',
  'front.errorSummary': 'Es gibt ein Problem',
  'front.numberFormat': 'Geben Sie eine Zahl wie {example} ein.',
  'front.wholeFormat': 'Geben Sie eine ganze Zahl wie {example} ein.',
  'front.skippedTime': 'Diese Uhrzeit gibt es an diesem Tag nicht, weil die Uhren vorgestellt werden.',
  'front.timeZone': 'Zeitzone: {zone}',
  'front.addRow': 'Hinzufügen',
  'front.removeRow': 'Entfernen',
  'front.noRoomForRow': 'In diesem Formular ist kein Platz für eine weitere Zeile.',
  'front.conflict':
    'Jemand anderes hat dies inzwischen geändert. Speichern Sie erneut, um Ihre Fassung zu behalten.',
  'front.rowRemoved':
    'Jemand anderes hat diese Zeile inzwischen entfernt. Speichern Sie erneut, um sie zu behalten.',
  'front.removedRowChanged':
    'Jemand anderes hat eine Zeile geändert, die Sie entfernt haben. Speichern Sie erneut, um sie trotzdem zu entfernen.',
  'front.formTooLarge': 'Dieses Formular hat zu viele Zeilen, um erneut angezeigt zu werden.',
  'front.conflictValue': 'Die andere Fassung: {value}',
  'front.nothing': '(leer)',
  'front.yes': 'Ja',
  'front.no': 'Nein',
  'front.formDamaged':
    'Dieses Formular kam beschädigt an, daher wurde nichts gespeichert. Prüfen Sie es, und senden Sie es erneut.',
  'front.formSentBefore':
    'Dieses Formular wurde bereits gesendet. Prüfen Sie, ob es übernommen wurde, bevor Sie es erneut senden.',
  'front.formExpired': 'Dieses Formular war abgelaufen. Prüfen Sie es, und senden Sie es erneut.',
  'front.formFailed':
    'Dieses Formular wurde bereits gesendet, und der Versuch ist fehlgeschlagen. Prüfen Sie, ob es übernommen wurde, bevor Sie es erneut senden.',
  'front.formChanged':
    'Dieses Formular wurde bereits mit anderen Werten gesendet. Was Sie hier sehen, wurde nicht gespeichert. Prüfen Sie es, und senden Sie es erneut.',
  'front.draftKept':
    'Es wurde noch nichts gespeichert. Melden Sie sich an, dann enthält das Formular beim nächsten Öffnen Ihre Eingaben.',
  'front.draftLost':
    'Es wurde nichts gespeichert, und Ihre Eingaben konnten nicht aufbewahrt werden. Gehen Sie zurück, bevor Sie sich anmelden: Vielleicht hat Ihr Browser sie noch.',
  'front.draftRestored':
    'Dies haben Sie vor der Anmeldung eingegeben. Es wurde noch nicht gespeichert. Prüfen Sie es, und senden Sie es erneut.',
  'front.draftDiscard': 'Verwerfen',
  'front.typed': 'Hier sind Ihre Eingaben, damit Sie sie kopieren können:',
  'front.typedLost':
    'Es wurde nichts gespeichert. Gehen Sie zurück: Vielleicht hat Ihr Browser Ihre Eingaben noch.',
  'front.formRepeated': 'Dieses Formular wurde bereits gesendet und daher nicht noch einmal verarbeitet.',
  'front.uploadTooLarge': 'Der Upload ist zu groß. Eine Datei darf bis zu {limit} groß sein.',
  'front.notFound': 'Unter dieser Adresse gibt es keine Seite.',
  'front.forbidden': 'Dazu sind Sie nicht berechtigt.',
  'front.crossSite': 'Diese Anfrage kam von einer anderen Website und wurde daher abgelehnt.',
  'front.linkChanged': 'Dieser Link ist ungültig. Prüfen Sie, ob Sie ihn vollständig geöffnet haben.',
  'front.linkExpired': 'Dieser Link ist abgelaufen.',
  'front.tryAgain':
    'Etwas ist schiefgegangen. Ihre Eingaben sind noch da, sodass Sie sie erneut senden können.',
  'front.tooManyRequests': 'Zu viele Anfragen. Versuchen Sie es in {seconds} s erneut.',
}

/** From the starter's locales/en.json. */
export const issueMessages = {
  'front.tooShort': 'Geben Sie mindestens {limit} Zeichen ein.',
  'front.tooLong': 'Geben Sie höchstens {limit} Zeichen ein.',
  'front.tooFew': 'Die Mindestanzahl ist {limit}.',
  'front.tooMany': 'Die Höchstanzahl ist {limit}.',
  'front.tooSmall': 'Geben Sie {limit} oder mehr ein.',
  'front.tooLarge': 'Geben Sie {limit} oder weniger ein.',
  'front.notAbove': 'Geben Sie mehr als {limit} ein.',
  'front.notBelow': 'Geben Sie weniger als {limit} ein.',
  'front.notChoice': 'Wählen Sie eine der Optionen.',
  'front.notEmail': 'Geben Sie eine E-Mail-Adresse wie name@example.org ein.',
  'front.notUrl': 'Geben Sie eine Adresse wie https://example.org ein.',
  'front.wrongFormat': 'Dies hat nicht das erwartete Format.',
}
