/** Dutch. Model-translated from core/i18n/built-in-messages.ts. */
export const messages = {
  'front.invalid': 'Een deel van de invoer is ongeldig.',
  'front.required': 'Dit veld is verplicht.',
  'front.oneValue': 'Geef maar één waarde op.',
  'front.unknownField': 'Dit veld is onbekend.',
  'front.notNumber': 'Vul een getal in.',
  'front.ambiguousNumber':
    'Dit getal kan op twee manieren worden gelezen. Laat het scheidingsteken voor duizendtallen weg of voeg een nul toe aan de decimalen.',
  'front.notBoolean': 'Kies ja of nee.',
  'front.notDate': 'Vul een datum in, zoals 2025-05-21.',
  'front.tooEarly': 'Dit kan niet eerder zijn dan {limit}.',
  'front.tooLate': 'Dit kan niet later zijn dan {limit}.',
  'front.notWhole': 'Vul een geheel getal in.',
  'front.notFile': 'Kies een bestand.',
  'front.fileType': 'Dit bestandstype wordt niet geaccepteerd.',
  'front.fileTooLarge': 'Het bestand is groter dan {limit}.',
  'front.chooseFileAgain': 'Kies het bestand opnieuw: de browser bewaart het niet.',
  'front.keptFile': '{name} ({size}) behouden',
  'front.notOffered': 'Kies een van de opties.',
  'front.refreshForm': 'Formulier bijwerken',
  'front.errorSummary': 'Er is een probleem',
  'front.numberFormat': 'Vul een getal in, zoals {example}.',
  'front.wholeFormat': 'Vul een geheel getal in, zoals {example}.',
  'front.skippedTime': 'Dat tijdstip bestaat op die dag niet, omdat de klok vooruit gaat.',
  'front.timeZone': 'Tijdzone: {zone}',
  'front.addRow': 'Toevoegen',
  'front.removeRow': 'Verwijderen',
  'front.noRoomForRow': 'In dit formulier is geen ruimte voor nog een rij.',
  'front.conflict': 'Iemand anders heeft dit intussen gewijzigd. Sla opnieuw op om uw versie te behouden.',
  'front.rowRemoved':
    'Iemand anders heeft deze rij intussen verwijderd. Sla opnieuw op om de rij te behouden.',
  'front.removedRowChanged':
    'Iemand anders heeft een rij gewijzigd die u hebt verwijderd. Sla opnieuw op om de rij toch te verwijderen.',
  'front.formTooLarge': 'Dit formulier heeft te veel rijen om opnieuw te worden getoond.',
  'front.conflictValue': 'De andere versie: {value}',
  'front.nothing': '(leeg)',
  'front.yes': 'Ja',
  'front.no': 'Nee',
  'front.formDamaged':
    'Dit formulier is beschadigd aangekomen, dus er is niets opgeslagen. Controleer het en verstuur het opnieuw.',
  'front.formSentBefore':
    'Dit formulier is al eerder verstuurd. Controleer of het is verwerkt voordat u het opnieuw verstuurt.',
  'front.formExpired': 'Dit formulier was verlopen. Controleer het en verstuur het opnieuw.',
  'front.formFailed':
    'Dit formulier is al eerder verstuurd en die poging is mislukt. Controleer of het is verwerkt voordat u het opnieuw verstuurt.',
  'front.formChanged':
    'Dit formulier is al eerder verstuurd, met andere waarden. Wat u hier ziet, is niet opgeslagen. Controleer het en verstuur het opnieuw.',
  'front.draftKept':
    'Er is nog niets opgeslagen. Log in, dan staat uw invoer weer in het formulier wanneer u het opent.',
  'front.draftLost':
    'Er is niets opgeslagen en uw invoer kon niet worden bewaard. Ga terug voordat u inlogt: misschien heeft uw browser de invoer nog.',
  'front.draftRestored':
    'Dit hebt u ingevuld voordat u inlogde. Het is nog niet opgeslagen. Controleer het en verstuur het opnieuw.',
  'front.draftDiscard': 'Weggooien',
  'front.typed': 'Dit hebt u ingevuld, zodat u het kunt kopiëren:',
  'front.typedLost': 'Er is niets opgeslagen. Ga terug: misschien heeft uw browser uw invoer nog.',
  'front.formRepeated': 'Dit formulier was al verstuurd en is daarom niet nog eens verwerkt.',
  'front.uploadTooLarge': 'De upload is te groot. Een bestand mag maximaal {limit} zijn.',
  'front.notFound': 'Op dit adres is geen pagina.',
  'front.forbidden': 'U hebt hiervoor geen toestemming.',
  'front.crossSite': 'Dit verzoek kwam van een andere site en is daarom geweigerd.',
  'front.linkChanged': 'Deze link is ongeldig. Controleer of u de hele link hebt geopend.',
  'front.linkExpired': 'Deze link is verlopen.',
  'front.tryAgain': 'Er is iets misgegaan. Uw invoer staat er nog, zodat u die opnieuw kunt versturen.',
  'front.tooManyRequests': 'Te veel verzoeken. Probeer het over {seconds} s opnieuw.',
}

/** From the starter's locales/en.json. */
export const issueMessages = {
  'front.tooShort': 'Het minimale aantal tekens is {limit}.',
  'front.tooLong': 'Het maximale aantal tekens is {limit}.',
  'front.tooFew': 'Het minimale aantal is {limit}.',
  'front.tooMany': 'Het maximale aantal is {limit}.',
  'front.tooSmall': 'Vul {limit} of meer in.',
  'front.tooLarge': 'Vul {limit} of minder in.',
  'front.notAbove': 'Vul meer dan {limit} in.',
  'front.notBelow': 'Vul minder dan {limit} in.',
  'front.notChoice': 'Kies een van de opties.',
  'front.notEmail': 'Vul een e-mailadres in, zoals naam@example.org.',
  'front.notUrl': 'Vul een adres in, zoals https://example.org.',
  'front.wrongFormat': 'Dit heeft niet de verwachte vorm.',
}
