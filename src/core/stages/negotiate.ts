import type { Exchange } from '../exchange/exchange.js'
import { chooseOffer, notAcceptable } from '../http/negotiation.js'

/** A command that changes something must not learn only afterwards that its answer is unwanted. */
export function negotiateEarly(exchange: Exchange): undefined {
  const { offers } = exchange.running
  if (!exchange.request.isSafe && offers.all.length > 1 && !chooseOffer(exchange, offers)) {
    throw notAcceptable(offers.types)
  }
}
