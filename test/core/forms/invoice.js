// One form with rows, choices, a kept file, three buttons, `merge` and `once`. Its commands have no glue.
import { changesOf, FrontCommand } from 'front-command'
import { z } from 'zod'
import { command } from '../../support/app.js'

export const REGIONS = { de: ['Bavaria', 'Saxony'], fr: ['Brittany', 'Corsica'] }
const Line = z.object({ id: z.int().optional(), productId: z.int(), price: z.number().min(0) })
const Invoice = z.object({
  title: z.string().min(1).max(20),
  note: z.string(),
  country: z.enum(['de', 'fr']),
  region: z.string().min(1),
  lines: z.array(Line),
  scan: z.file().optional(),
})

export const firstInvoice = () => ({
  title: 'First',
  note: '',
  country: 'de',
  region: 'Saxony',
  lines: [{ id: 1, productId: 1, price: 5 }],
})

/** `site.invoice` is the record, and `site.saves` names the commands that have written it. */
export function invoiceCommands(site, options = {}) {
  const InvoicePage = FrontCommand.with({
    access: 'user',
    input: Invoice,
    methods: ['GET', 'POST'],
    load: () => site.invoice,
    choices: {
      region: ({ input }) => REGIONS[input.country] ?? [],
      'lines.productId': async () => [
        { value: 1, label: 'Tea' },
        { value: 2, label: 'Cake' },
      ],
    },
    ...options,
  })
  const saves = (name, Base) =>
    class extends Base {
      async process() {
        const { scan, ...changes } = changesOf(this)
        site.invoice = { ...site.invoice, ...changes, ...(scan && { scanned: await scan.text() }) }
        site.saves.push(name)
        this.flash('notice', `Done: ${name}`)
        return this.redirect('Issue')
      }
    }
  return {
    Issue: saves(
      'issue',
      InvoicePage.with({ form: { view: 'invoice', merge: true, keepFiles: true }, once: true }),
    ),
    Draft: saves('draft', InvoicePage.with({ methods: ['POST'] })),
    Login: command({ form: 'login' }, (self) => self.signIn(1)),
  }
}

export const invoiceViews = ({ form = '', refresh = '' } = {}) => ({
  login: '{{#formFor}}<button>Sign in</button>{{/formFor}}',
  invoice: `{{#fragment "form"}}{{#formFor ${form}}}<p>{{@flash.notice}}</p>
    {{inputFor "title"}}{{inputFor "note"}}
    {{inputFor "country"}}{{refreshForm label="Show its regions" ${refresh}}}{{inputFor "region"}}
    {{#rowsFor "lines"}}<div>{{inputFor "productId" label="Product"}}{{inputFor "price" decimals=2}}{{removeRow}}</div>{{/rowsFor}}
    {{addRow "lines"}}{{inputFor "scan"}}
    {{#buttonFor "Draft"}}Save draft{{/buttonFor}}<button>Issue</button>
  {{/formFor}}{{/fragment}}`,
})
