import type { Exchange } from '../exchange/exchange.js'
import { chooseOffer, notAcceptable } from '../http/negotiation.js'

/** Answers 406 before `process()` runs, so that a request is not refused after it has changed something. */
export function negotiateEarly(exchange: Exchange): undefined {
  const { offers } = exchange.running
  if (!exchange.request.isSafe && offers.all.length > 1 && !chooseOffer(exchange, offers)) {
    throw notAcceptable(offers.types)
  }
}
