import { z } from 'zod'
import { ROLES } from '../../bookshelf/users.js'
import { MemberPage } from './MemberPage.js'

export default class ChangeRoleCommand extends MemberPage.with({
  summary: "Change a member's role",
  path: '/admin/members/:id/role',
  // It has one field, and the role that was chosen last is meant.
  form: { view: 'admin/change-role', merge: false },
  input: z.object({ role: z.enum(ROLES) }),
}) {
  async process() {
    const { id, role } = this.input
    if (!(await this.services.users.setRole(id, role))) {
      return this.reject({ role: 'invalid.lastAdmin' }, { status: 409 })
    }
    this.flash('notice', this.t('members.roleChanged', { ...this.record, role }))
    return this.backToList()
  }
}
