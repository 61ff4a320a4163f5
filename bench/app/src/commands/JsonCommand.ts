import { Titled } from './Titled.js'

export default class JsonCommand extends Titled {
  async process() {
    return this.json({ id: 1, content: `Hello, ${this.input.title}!` })
  }
}
