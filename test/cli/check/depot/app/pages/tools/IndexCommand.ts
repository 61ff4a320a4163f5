import type { Tool } from '../../domain/model.js'
import { Listing } from '../base.js'

export default class extends Listing<Tool> {
  protected readonly template = 'tools/index'

  protected rows() {
    return this.services.depot.tools
  }
}
