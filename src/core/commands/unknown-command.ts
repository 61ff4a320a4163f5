import { HttpError } from '../http-error.js'
import { FrontCommand } from './front-command.js'

/** Stands in where the application has no `UnknownCommand`. */
export class UnknownCommand extends FrontCommand {
  process(): never {
    throw new HttpError(404, 'front.notFound')
  }
}
