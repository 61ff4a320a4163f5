import { Screen, Views } from '../base.js'

export default class AuditCommand extends Screen {
  process() {
    const settings = JSON.parse('{"scanner":{"port":3}}')
    return this.screen(Views.audit, 'Audit', { outcome: this.services.depot.audit(), settings })
  }
}
