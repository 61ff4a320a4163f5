// The records and the schemas of the measure `forms`. The pages that are written by hand have the same ones.
export const COUNTRIES = ['Austria', 'France', 'Germany', 'Italy', 'Spain']
export const PLANS = ['free', 'team', 'company']

/** Each side passes in its own zod. */
export function schemasOf(z) {
  const Customer = z.object({
    id: z.int(),
    name: z.string().min(1).max(100),
    email: z.email(),
    phone: z.string().max(30),
    street: z.string().min(1).max(100),
    country: z.enum(COUNTRIES),
    plan: z.enum(PLANS),
    seats: z.int().min(1).max(1000),
    renews: z.iso.date(),
    active: z.boolean(),
    notes: z.string().max(2000),
  })
  const Line = z.object({
    id: z.int().optional(),
    product: z.string().min(1).max(100),
    quantity: z.int().min(1),
    price: z.number().min(0),
  })
  const Order = z.object({ id: z.int(), title: z.string().min(1).max(100), lines: z.array(Line).max(200) })
  return { Customer, Order }
}

const customer = {
  id: 1,
  name: 'Miller & Daughters',
  email: 'office@miller.example',
  phone: '+43 1 234 5678',
  street: '12 Harbour Street',
  country: 'Austria',
  plan: 'team',
  seats: 25,
  renews: '2027-03-01',
  active: true,
  notes: 'Pays by bank transfer.\nAsk for Ann, who "knows everything".',
}

const order = {
  id: 1,
  title: 'Spring stock',
  lines: Array.from({ length: 100 }, (_, n) => ({
    id: n + 1,
    product: `Product ${n + 1}`,
    quantity: (n % 7) + 1,
    price: 2.5 + n,
  })),
}

/** A save goes beside the record, so that the same request is a real edit each time that it is sent. */
function tableOf(record) {
  let saved
  return {
    find: (id) => (id === record.id ? record : undefined),
    save: (values) => void (saved = values),
    lastSaved: () => saved,
  }
}

export const tables = { customers: tableOf(customer), orders: tableOf(order) }
