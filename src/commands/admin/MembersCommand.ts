import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { newPassword, ROLES, USER_NAME } from '../../bookshelf/users.js'

export default class MembersCommand extends FrontCommand.with({
  summary: 'List the members, and add one',
  form: 'admin/members',
  once: true,
  input: z.object({
    username: z
      .string()
      .trim()
      .normalize()
      .min(1)
      .refine((name) => USER_NAME.test(name), 'invalid.userName'),
    password: newPassword,
    role: z.enum(ROLES).default('member'),
  }),
}) {
  async formModel() {
    return { members: await this.services.users.all() }
  }

  async process() {
    const { username, password, role } = this.input
    if (!(await this.services.users.add(username, password, role))) {
      return this.reject({ username: 'invalid.nameTaken' }, { status: 409 })
    }
    this.flash('notice', this.t('members.added', { name: username }))
    return this.redirect('admin/Members')
  }
}
