/** Gives each field that the person has not changed, or could not change, the value that it has on the server. */
import type { Exchange } from '../exchange/exchange.js'
import { disabledIn, Edit, fillDisabled, type InitialValues } from '../forms/edit/index.js'
import { takesFields } from '../forms/hidden-fields.js'
import { isKnownLayout } from '../forms/layouts.js'
import type { Manifest } from '../forms/manifest.js'
import type { SentForm } from '../forms/sent/index.js'
import type { Redraw } from './redraw.js'

export async function startFromRecord(exchange: Exchange, form: SentForm, redraw: Redraw): Promise<void> {
  const { running } = exchange
  const { manifest, formCommand } = form
  const edit = form.rowButton || form.isDamaged ? undefined : manifest?.edit
  const hasDisabled = disabledIn(form).length > 0
  if (!manifest?.edit && !hasDisabled) return
  const initial = (form.initial = await redraw.initial())
  if (!edit && !hasDisabled) return
  if (manifest && exchange.application.dev) warnOfUndrawn(exchange, form, manifest)

  if (edit && manifest && !hasDisabled) {
    // A button such as Delete takes nothing from its form that the record could stand in for.
    const takesNothing = formCommand && !takesFields(running, formCommand)
    if (takesNothing && [...initial.kept].every((name) => form.has(name))) return
    // If this process has drawn just these controls, and all that is kept was also sent, a false manifest has gained nothing.
    const unchecked =
      !formCommand && isKnownLayout(running, manifest.controls) && new Edit(form, edit, initial)
    if (unchecked && !unchecked.plan.usesStored) return void (form.edit = unchecked.apply())
  }

  const verified = await redraw.verify(form)
  const disabled = fillDisabled(form, verified)
  if (!edit || !manifest) return
  if (!verified?.isEdit) return withholdAll(form, manifest, initial)
  form.edit = new Edit(form, edit, verified.initial, verified, disabled).apply()
}

/** The form cannot be drawn, so nothing is filled in. If it is not complete without that, it must not be saved. */
function withholdAll(form: SentForm, { controls, edit }: Manifest, { kept }: InitialValues): void {
  form.freeze()
  for (const name of kept) {
    const node = form.root.children?.get(name)
    const isSilent = !node && !controls.kinds.has(name)
    if (isSilent) form.root.replace([name], undefined)
    form.isUnverified ||= isSilent || node?.children !== undefined || edit?.shown.has(name) === true
  }
}

function warnOfUndrawn(
  { running, request, log }: Exchange,
  form: SentForm,
  { controls, edit }: Manifest,
): void {
  const isUndrawn = (name: string) => {
    const { shape, pattern, keys } = form.fields.at(name)
    const isOfRecord = form.initial?.kept.has(keys[0] ?? '') && !Object.hasOwn(request.params, name)
    return shape && isOfRecord && !controls.covers(pattern) && edit?.isComplete
  }
  for (const name of Object.keys(form.body?.fields ?? {})
    .filter(isUndrawn)
    .slice(0, 10)) {
    log.warn(
      `${running.label} received "${name}", for which its form drew no control. If a script draws one, write {{#formFor scripted="${name}"}}, so that it can be emptied too.`,
    )
  }
}
