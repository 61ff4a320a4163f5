import { MemberPage } from './MemberPage.js'

export default class RemoveMemberCommand extends MemberPage.with({
  summary: 'Remove a member',
  path: '/admin/members/:id/remove',
  form: 'admin/remove-member',
  once: true,
}) {
  async process() {
    const member = await this.member()
    if (!(await this.services.users.remove(member.id))) {
      return this.reject({ '': 'invalid.lastAdmin' }, { status: 409 })
    }
    this.flash('notice', this.t('members.removed', member))
    return this.backToList()
  }
}
