import type { HelperOptions } from 'handlebars'
import type { Member } from '../domain/model.js'

export const helpers = {
  initials: (member: Member) => ({
    first: member.fullName.charAt(0),
    count: member.fullName.split(' ').length,
  }),
  take: <Item>(items: Item[], count: number) => items.slice(0, count),
  concat: (...parts: unknown[]) => parts.slice(0, -1).join(''),
  times(count: number, options: HelperOptions) {
    return Array.from({ length: count }, (_, step) => options.fn({ step })).join('')
  },
}
