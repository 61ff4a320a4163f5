import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { gone } from '../base.js'

const options = {
  path: '/tools/:toolId(^\\d+$)',
  input: z.object({ toolId: z.int(), print: z.boolean().default(false) }),
  headers: z.object({ 'HX-Request': z.boolean().default(false) }),
}

class ShowCommand extends FrontCommand.with(options) {
  process() {
    const tool = this.services.depot.tool(this.input.toolId)
    if (!tool) return gone(this, 'tool')
    if (this.headers['HX-Request'])
      return this.forward('tools/show', { tool, heading: '' }, { fragment: 'history' })
    const model = { tool, heading: tool.name, ...(tool.isAvailable ? {} : { waiting: { people: 2 } }) }
    return this.forward(this.input.print ? 'tools/label' : 'tools/show', model, {
      layout: this.input.print ? 'bare' : 'main',
    })
  }
}

export default ShowCommand
