/**
 * A client says which controls its form had, and can lie. So before a stored value goes into the input or into an answer, the
 * server draws the form again, as it would for this visitor now, and goes by that.
 */
import { isDeepStrictEqual } from 'node:util'
import { CONTEXT } from '../api/front-command.js'
import type { Limits } from '../api/policies.js'
import type { Form as FormOption } from '../commands/command.js'
import type { Exchange } from '../exchange/exchange.js'
import { pageOfForm, Replay, withMembers, withoutWrites } from '../exchange/replay.js'
import type { Form } from '../forms/context.js'
import type { Control } from '../forms/drawing.js'
import {
  asShown,
  disabledIn,
  type InitialValues,
  initialValuesOf,
  type Verified,
} from '../forms/edit/index.js'
import { FormField } from '../forms/form-field.js'
import { formLeadingTo, ownFormOn, PageForms, type Redrawn, sizeOf, within } from '../forms/page/index.js'
import { type SentForm, Submission } from '../forms/sent/index.js'
import { partOf } from '../input/as-text.js'
import { passwordFieldsOf } from '../views/password-fields.js'
import { Rendering } from '../views/rendering.js'
import { bindFormAddress } from './bind-address.js'

/** Besides what it has drawn, a form sends a few fields of our own, and a button. */
const FIELDS_TO_SPARE = 5

/** Each drawing is made once a request at most, and only if something needs it. */
export class Redraw {
  #initial: Promise<InitialValues> | undefined
  #own: Promise<Redrawn> | undefined
  #limits: Promise<Limits> | undefined
  #form: Promise<Redrawn | undefined> | undefined

  constructor(private readonly exchange: Exchange) {}

  initial(): Promise<InitialValues> {
    const { exchange } = this
    // Without `load`, nothing has given `defaults()` its `input` yet.
    return (this.#initial ??= exchange.instance.defaults
      ? bindFormAddress(exchange).then(() => initialValuesOf(exchange))
      : initialValuesOf(exchange))
  }

  /** The form that was sent: the command's own, or else the one on the page that leads here. */
  form(sent: SentForm): Promise<Redrawn | undefined> {
    return (this.#form ??= this.#find(sent))
  }

  async #find(sent: SentForm): Promise<Redrawn | undefined> {
    const { exchange } = this
    const { manifest, formCommand } = sent
    const own = formCommand ? undefined : await this.#ownForm(sent)
    // A view may show its form only under a query that the form's action lacks.
    if (own && !(own.isByHand && manifest?.edit)) return own
    const page = pageOfForm(exchange, manifest?.page?.[0], formCommand?.name)
    for (const asPart of [false, true]) {
      const replay = page === undefined ? undefined : await Replay.run(exchange, page, undefined, asPart)
      const found = replay?.drawn && formLeadingTo(exchange, replay.drawn.forms, manifest?.controls)
      if (found) return found
      if (replay?.running.options.fragment === undefined) break
    }
    return own
  }

  #ownForm(sent: SentForm): Promise<Redrawn> | undefined {
    const { form } = this.exchange.running
    return form && (this.#own ??= this.#drawOwn(form, sent))
  }

  /** A form that the server has drawn can be sent back. Where it passes a limit, that limit is its room to grow. */
  readonly widen = (): Promise<Limits> => (this.#limits ??= this.#widen())

  async #widen(): Promise<Limits> {
    const { exchange } = this
    const { limits, form } = exchange.running
    // A button's page is known only by the Referer, since the body is not read yet.
    const page = pageOfForm(exchange, undefined)
    const own = form && (await this.#drawOwn(form, undefined))
    const replay = page && page !== exchange.request.url ? await Replay.run(exchange, page) : undefined
    const other = replay?.drawn && formLeadingTo(exchange, replay.drawn.forms, undefined)
    const sizes = [own, other].flatMap((one) => (one ? sizeOf(one) : []))
    const widened = (name: 'fields' | 'body', spare: number) => {
      const drawn = Math.max(0, ...sizes.map((size) => size[name]))
      return drawn + spare > limits[name] && drawn > limits[name] / 2 ? drawn + limits[name] : limits[name]
    }
    return { ...limits, fields: widened('fields', FIELDS_TO_SPARE), body: widened('body', 0) }
  }

  /** What the form shows of the initial values. Undefined where the server finds no such form. */
  async verify(sent: SentForm): Promise<(Verified & { isEdit: boolean }) | undefined> {
    const { exchange } = this
    const { running } = exchange
    const redrawn = await this.form(sent)
    if (!redrawn) return undefined
    const { drawing, command, rowKey } = redrawn
    const ownForm = await this.#ownForm(sent)
    const isElsewhere = redrawn !== ownForm
    let initial = await this.initial()
    /** The fields that get no stored value, although the form that was sent has no control which asks for them. */
    const withheld: string[] = []
    if (isElsewhere && ownForm) {
      // What the command's own form wants filled in, a button of another form does not get either.
      const own = asShown(initial, ownForm.drawing, exchange)
      withheld.push(...[...own.unshown].filter((name) => !drawing.byName.has(name)))
      initial = own.initial
    }
    if (isElsewhere) initial = withValuesOf(redrawn, initial)
    // Outside an edit, a field without a control has no value to keep. A form on another page shows none that is enabled.
    for (const { name } of redrawn.isByHand || (isElsewhere && !redrawn.initial) ? disabledIn(sent) : []) {
      const state = drawing.byName.get(name)?.state
      if (redrawn.isByHand ? !state : state !== 'disabled') withheld.push(name)
    }
    const shown = asShown(initial, drawing, exchange)
    return {
      ...shown,
      unshown: new Set([...shown.unshown, ...withheld]),
      controls: drawing.active,
      merges: command.form?.merge === true || running.form?.merge === true,
      rowKey,
      isEdit: redrawn.initial !== undefined,
    }
  }

  async #drawOwn({ view, layout }: FormOption, sent: SentForm | undefined): Promise<Redrawn> {
    const { exchange } = this
    const { running, settings, registry } = exchange
    const initial = await this.initial()
    await bindFormAddress(exchange)
    const outcome = exchange.forward(view, await quietModel(exchange), { layout })
    const views = registry.views.themed(await exchange.inTime(settings.theme?.(exchange)))
    let readsForm = false
    function draw(form: Form, more: Control[], fragment?: string): Redrawn {
      const forms = Object.assign(new PageForms(exchange, form), { isRehearsal: true })
      views
        .page({ ...outcome, fragment }, running.label)
        .render(outcome.model, new Rendering(exchange, forms))
      readsForm ||= forms.wasOwnRead
      const redrawn = ownFormOn(forms, sent?.manifest?.controls, more)
      const other = fragment ? undefined : running.options.fragment
      return redrawn.isByHand && other
        ? ([draw(form, more, other)].find(({ isByHand }) => !isByHand) ?? redrawn)
        : redrawn
    }

    const root = FormField.of(running.input)
    const more = passwordFieldsOf(view, views)
      .map((name) => root.at(name))
      .filter(({ shape }) => shape?.isOptional)
      .map((field): Control => ({ field, kind: 'secret', state: 'active', source: 'hand', value: [] }))
    const values = { ...new Submission(exchange).typed(), ...initial.values }
    const first = draw({ state: { values, errors: {} }, initial }, more)
    if (!readsForm || !sent) return first

    // The view reads `@form`, so it may ask for a password only once something is typed, or refused.
    const typed = within(0, 0, { state: { values: sent.typed(), errors: {} } }, running).form.state.values
    const errors = Object.fromEntries(
      ['', ...(running.input?.fields.keys() ?? [])].map((name) => [name, '?']),
    )
    const later = draw({ state: { values: { ...values, ...typed }, errors }, initial }, []).drawing.controls
    const revealed = later.filter(({ field }) => !field.isInRow && !first.drawing.byName.has(field.name))
    return revealed.length > 0
      ? draw({ state: { values, errors: {} }, initial }, [...more, ...revealed])
      : first
  }
}

/** `formModel()`, whose flashes and writes to the session are dropped. */
async function quietModel(exchange: Exchange): Promise<object | undefined> {
  const { instance } = exchange
  if (!instance.formModel) return undefined
  instance[CONTEXT] = withMembers(exchange, { session: withoutWrites(exchange.session), flash() {} })
  try {
    return await exchange.inTime(instance.formModel())
  } finally {
    instance[CONTEXT] = exchange
  }
}

/** A button's command gets the values that the form's own command has drawn, and its own for all other fields. */
function withValuesOf({ initial: shown, drawing }: Redrawn, initial: InitialValues): InitialValues {
  if (!shown) return initial
  const names = new Set(
    [...drawing.controls.map(({ field }) => field), ...drawing.lists].map(({ keys }) => keys[0] ?? ''),
  )
  const [values, own, kept] = [new Map<string, unknown>(), new Map(initial.own), new Set(initial.kept)]
  for (const name of new Set([...initial.kept, ...Object.keys(initial.values ?? {}), ...names])) {
    values.set(name, partOf(names.has(name) ? shown.values : initial.values, name))
    if (!names.has(name)) continue
    if (!isDeepStrictEqual(values.get(name), partOf(initial.values, name))) own.delete(name)
    if (shown.kept.has(name)) kept.add(name)
  }
  return { values: Object.fromEntries(values), own, kept, isOfRecord: initial.isOfRecord }
}
