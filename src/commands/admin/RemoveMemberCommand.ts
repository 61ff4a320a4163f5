import { MemberPage } from './MemberPage.js'

export default class RemoveMemberCommand extends MemberPage.with({
  summary: 'Remove a member',
  path: '/admin/members/:id/remove',
  form: 'admin/remove-member',
  once: true,
}) {
  async process() {
    if (!(await this.services.users.remove(this.record.id))) {
      return this.reject({ '': 'invalid.lastAdmin' }, { status: 409 })
    }
    this.flash('notice', this.t('members.removed', this.record))
    return this.backToList()
  }
}
