import { expectOutcome, type Outcome, sourceOf } from '../api/outcomes.js'
import { closeSource } from '../base/streams.js'
import type { Exchange } from '../exchange/exchange.js'

export async function process(exchange: Exchange): Promise<Outcome> {
  const { running, instance, usedFormToken } = exchange
  exchange.stage('process')
  usedFormToken?.began()
  const work = instance.process()
  try {
    const outcome = expectOutcome(await exchange.inTime(work), running.label, 'process')
    usedFormToken?.ended(outcome)
    exchange.notes.holdSource(sourceOf(outcome))
    return outcome
  } catch (error) {
    // A command whose time is over may still answer.
    if (work instanceof Promise) work.then((late) => closeSource(sourceOf(late))).catch(() => {})
    throw error
  }
}
