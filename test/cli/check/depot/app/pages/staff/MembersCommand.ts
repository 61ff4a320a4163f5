import type { Member } from '../../domain/model.js'
import { Listing } from '../base.js'

export default class MembersCommand extends Listing<Member> {
  protected readonly template = 'staff/members'
  protected rows = () => this.services.depot.members
}
