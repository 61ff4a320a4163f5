import { Titled } from './Titled.js'

export default class NoteCommand extends Titled.with({ form: 'note' }) {
  async process() {
    return this.redirect('Search', this.input)
  }
}
