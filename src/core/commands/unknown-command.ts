import { FrontCommand } from '../api/front-command.js'
import { notFound } from '../base/http-error.js'

/** Stands in where the application has no `UnknownCommand`. */
export class UnknownCommand extends FrontCommand {
  process(): never {
    throw notFound()
  }
}
