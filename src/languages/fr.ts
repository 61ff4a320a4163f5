/** French. Model-translated from core/i18n/built-in-messages.ts. */
export const messages = {
  'front.invalid': 'Certaines données ne sont pas valides.',
  'front.required': 'Ce champ est obligatoire.',
  'front.oneValue': 'Indiquez une seule valeur.',
  'front.unknownField': 'Ce champ est inconnu.',
  'front.notNumber': 'Saisissez un nombre.',
  'front.ambiguousNumber':
    'Ce nombre peut se lire de deux façons. Retirez le séparateur de milliers ou ajoutez un zéro aux décimales.',
  'front.notBoolean': 'Choisissez oui ou non.',
  'front.notDate': 'Saisissez une date comme 2025-05-21.',
  'front.tooEarly': 'Au plus tôt : {limit}',
  'front.tooLate': 'Au plus tard : {limit}',
  'front.notWhole': 'Saisissez un nombre entier.',
  'front.notFile': 'Choisissez un fichier.',
  'front.fileType': 'Ce type de fichier n’est pas accepté.',
  'front.fileTooLarge': 'Le fichier dépasse {limit}.',
  'front.chooseFileAgain': 'Choisissez de nouveau le fichier : le navigateur ne le conserve pas.',
  'front.keptFile': 'Conserver {name} ({size})',
  'front.notOffered': 'Choisissez l’une des options.',
  'front.refreshForm': 'Actualiser le formulaire',
  'front.errorSummary': 'Il y a un problème',
  'front.numberFormat': 'Saisissez un nombre comme {example}.',
  'front.wholeFormat': 'Saisissez un nombre entier comme {example}.',
  'front.skippedTime': 'Cette heure n’existe pas ce jour-là, en raison du changement d’heure.',
  'front.timeZone': 'Fuseau horaire : {zone}',
  'front.addRow': 'Ajouter',
  'front.removeRow': 'Retirer',
  'front.noRoomForRow': 'Ce formulaire ne peut pas contenir une ligne de plus.',
  'front.conflict':
    'Quelqu’un d’autre a modifié ceci entre-temps. Enregistrez de nouveau pour garder votre version.',
  'front.rowRemoved':
    'Quelqu’un d’autre a retiré cette ligne entre-temps. Enregistrez de nouveau pour la garder.',
  'front.removedRowChanged':
    'Quelqu’un d’autre a modifié une ligne que vous avez retirée. Enregistrez de nouveau pour la retirer quand même.',
  'front.formTooLarge': 'Ce formulaire a trop de lignes pour être affiché de nouveau.',
  'front.conflictValue': 'L’autre version : {value}',
  'front.nothing': '(vide)',
  'front.yes': 'Oui',
  'front.no': 'Non',
  'front.formDamaged':
    'Ce formulaire est arrivé endommagé, et rien n’a été enregistré. Vérifiez-le, puis renvoyez-le.',
  'front.formSentBefore':
    'Ce formulaire a déjà été envoyé. Vérifiez s’il a été pris en compte avant de le renvoyer.',
  'front.formExpired': 'Ce formulaire avait expiré. Vérifiez-le, puis renvoyez-le.',
  'front.formFailed':
    'Ce formulaire a déjà été envoyé, et cette tentative a échoué. Vérifiez s’il a été pris en compte avant de le renvoyer.',
  'front.formChanged':
    'Ce formulaire a déjà été envoyé avec d’autres valeurs. Ce que vous voyez ici n’a pas été enregistré. Vérifiez-le, puis renvoyez-le.',
  'front.draftKept':
    'Rien n’a encore été enregistré. Connectez-vous, et vous retrouverez votre saisie dans le formulaire.',
  'front.draftLost':
    'Rien n’a été enregistré, et votre saisie n’a pas pu être conservée. Revenez en arrière avant de vous connecter : votre navigateur l’a peut-être encore.',
  'front.draftRestored':
    'Voici ce que vous aviez saisi avant de vous connecter. Ce n’est pas encore enregistré. Vérifiez-le, puis renvoyez-le.',
  'front.draftDiscard': 'Abandonner cette saisie',
  'front.typed': 'Voici votre saisie, pour que vous puissiez la copier :',
  'front.typedLost':
    'Rien n’a été enregistré. Revenez en arrière : votre navigateur a peut-être encore votre saisie.',
  'front.formRepeated': 'Ce formulaire avait déjà été envoyé et n’a donc pas été traité une seconde fois.',
  'front.uploadTooLarge': 'L’envoi est trop volumineux. Un fichier peut atteindre {limit}.',
  'front.notFound': 'Il n’y a pas de page à cette adresse.',
  'front.forbidden': 'Vous n’avez pas l’autorisation de faire cela.',
  'front.crossSite': 'Cette requête venait d’un autre site et a donc été refusée.',
  'front.linkChanged': 'Ce lien n’est pas valide. Vérifiez que vous l’avez ouvert en entier.',
  'front.linkExpired': 'Ce lien a expiré.',
  'front.tryAgain': 'Une erreur s’est produite. Votre saisie est toujours là, et vous pouvez la renvoyer.',
  'front.tooManyRequests': 'Trop de requêtes. Réessayez dans {seconds} s.',
}

/** From the starter's locales/en.json. */
export const issueMessages = {
  'front.tooShort': 'Le nombre minimal de caractères est {limit}.',
  'front.tooLong': 'Le nombre maximal de caractères est {limit}.',
  'front.tooFew': 'Il en faut au moins {limit}.',
  'front.tooMany': 'Il en faut au plus {limit}.',
  'front.tooSmall': 'Saisissez {limit} ou plus.',
  'front.tooLarge': 'Saisissez {limit} ou moins.',
  'front.notAbove': 'Saisissez plus de {limit}.',
  'front.notBelow': 'Saisissez moins de {limit}.',
  'front.notChoice': 'Choisissez l’une des options.',
  'front.notEmail': 'Saisissez une adresse e-mail comme nom@example.org.',
  'front.notUrl': 'Saisissez une adresse comme https://example.org.',
  'front.wrongFormat': 'Ce n’est pas le format attendu.',
}
