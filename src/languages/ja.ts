/** Japanese. Model-translated from core/i18n/built-in-messages.ts. */
export const messages = {
  'front.invalid': '入力内容に誤りがあります。',
  'front.required': 'この項目は必須です。',
  'front.oneValue': '値は1つだけ指定してください。',
  'front.unknownField': 'この項目は存在しません。',
  'front.notNumber': '数値を入力してください。',
  'front.ambiguousNumber': 'この数値は2通りに読めます。桁区切りを省くか、小数部の末尾に0を付けてください。',
  'front.notBoolean': '「はい」か「いいえ」を選択してください。',
  'front.notDate': '2025-05-21 のような形式で日付を入力してください。',
  'front.tooEarly': '{limit} 以降を指定してください。',
  'front.tooLate': '{limit} 以前を指定してください。',
  'front.notWhole': '整数を入力してください。',
  'front.notFile': 'ファイルを選択してください。',
  'front.fileType': 'この種類のファイルは使用できません。',
  'front.fileTooLarge': 'ファイルのサイズが {limit} を超えています。',
  'front.chooseFileAgain': 'ファイルをもう一度選択してください。ブラウザーには保持されません。',
  'front.keptFile': '{name}（{size}）をそのまま使う',
  'front.notOffered': '選択肢から選んでください。',
  'front.refreshForm': 'フォームを更新',
  'front.errorSummary': '問題があります',
  'front.numberFormat': '{example} のような数値を入力してください。',
  'front.wholeFormat': '{example} のような整数を入力してください。',
  'front.skippedTime': 'その日は時計が進められるため、その時刻は存在しません。',
  'front.timeZone': 'タイムゾーン：{zone}',
  'front.addRow': '追加',
  'front.removeRow': '削除',
  'front.noRoomForRow': 'このフォームにはこれ以上行を追加できません。',
  'front.conflict':
    '編集中に他の人がこの項目を変更しました。自分の内容を残すには、もう一度保存してください。',
  'front.rowRemoved': '編集中に他の人がこの行を削除しました。この行を残すには、もう一度保存してください。',
  'front.removedRowChanged':
    '削除した行は他の人によって変更されています。それでも削除するには、もう一度保存してください。',
  'front.formTooLarge': '行が多すぎるため、このフォームを再表示できません。',
  'front.conflictValue': '他の人の内容：{value}',
  'front.nothing': '（空欄）',
  'front.yes': 'はい',
  'front.no': 'いいえ',
  'front.formDamaged':
    'フォームのデータが破損していたため、保存されませんでした。内容を確認して、もう一度送信してください。',
  'front.formSentBefore': 'このフォームは送信済みです。再送信する前に、反映されているか確認してください。',
  'front.formExpired': 'フォームの有効期限が切れていました。内容を確認して、もう一度送信してください。',
  'front.formFailed':
    'このフォームは以前に送信されましたが、処理に失敗しました。再送信する前に、反映されているか確認してください。',
  'front.formChanged':
    'このフォームは別の内容で送信済みです。ここに表示されている内容は保存されていません。確認して、もう一度送信してください。',
  'front.draftKept':
    'まだ保存されていません。ログインすると、次にフォームを開いたときに入力内容が復元されます。',
  'front.draftLost':
    '保存されておらず、入力内容も保持できませんでした。ログインする前に前のページに戻ってください。ブラウザーに残っている場合があります。',
  'front.draftRestored':
    'ログイン前に入力した内容です。まだ保存されていません。確認して、もう一度送信してください。',
  'front.draftDiscard': '破棄する',
  'front.typed': '入力した内容は次のとおりです。コピーしてお使いください：',
  'front.typedLost':
    '保存されていません。前のページに戻ってください。入力内容がブラウザーに残っている場合があります。',
  'front.formRepeated': 'このフォームは送信済みのため、再度の処理は行いませんでした。',
  'front.uploadTooLarge': 'アップロードのサイズが大きすぎます。1ファイルの上限は {limit} です。',
  'front.notFound': 'このアドレスにページはありません。',
  'front.forbidden': 'この操作を行う権限がありません。',
  'front.crossSite': '他のサイトからのリクエストのため、拒否されました。',
  'front.linkChanged': 'このリンクは無効です。リンク全体を開いたか確認してください。',
  'front.linkExpired': 'このリンクは有効期限が切れています。',
  'front.tryAgain': 'エラーが発生しました。入力内容は残っているので、もう一度送信できます。',
  'front.tooManyRequests': 'リクエストが多すぎます。{seconds} 秒後にもう一度お試しください。',
}

/** From the starter's locales/en.json. */
export const issueMessages = {
  'front.tooShort': '{limit} 文字以上で入力してください。',
  'front.tooLong': '{limit} 文字以内で入力してください。',
  'front.tooFew': '{limit} 件以上必要です。',
  'front.tooMany': '{limit} 件までです。',
  'front.tooSmall': '{limit} 以上の値を入力してください。',
  'front.tooLarge': '{limit} 以下の値を入力してください。',
  'front.notAbove': '{limit} より大きい値を入力してください。',
  'front.notBelow': '{limit} より小さい値を入力してください。',
  'front.notChoice': '選択肢から選んでください。',
  'front.notEmail': 'name@example.org のようなメールアドレスを入力してください。',
  'front.notUrl': 'https://example.org のようなアドレスを入力してください。',
  'front.wrongFormat': '形式が正しくありません。',
}
