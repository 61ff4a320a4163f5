import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { z } from 'zod'
import { echo, startApp } from '../../support/app.js'
import { fileNeeds, needs } from '../../support/backends.js'
import { accessibilityFindings, openPage } from '../../support/browser.js'
import { REPO } from '../../support/folder.js'
import { samples } from '../../support/samples.js'

fileNeeds('Chromium')

const input = z.object({
  name: z.string().min(1),
  kind: z.enum(['cat', 'dog']),
  size: z.enum(['small', 'large']),
  meals: z.array(z.enum(['morning', 'night'])).min(1),
  tricks: z.array(z.string()).min(1),
  terms: z.literal(true),
})

t.test("the docs' partials give a correct Bootstrap form", needs('Chromium'), async (t) => {
  const { origin } = await startApp(t, {
    commands: { Pet: echo({ form: 'pet', input }) },
    securityHeaders: { 'Content-Security-Policy': { 'img-src': "'self' data:" } },
    files: {
      ...samples('form-fields.md', 'views/partials/forms/field.hbs', 'views/partials/forms/summary.hbs'),
      'public/favicon.ico': '',
      'public/bootstrap.css': readFileSync(join(REPO, 'node_modules/bootstrap/dist/css/bootstrap.min.css')),
      'views/pet.hbs': `<!doctype html><html lang="en"><title>Pet</title><link rel="stylesheet" href="/bootstrap.css">
        <main class="container"><h1>Pet</h1>{{#formFor novalidate=true}}{{inputFor "name" hint="As you <call> it" class="wide"}}
        {{inputFor "kind"}}{{inputFor "size" type="radio"}}{{inputFor "meals"}}{{inputFor "tricks"}}{{inputFor "terms"}}
        <button class="btn btn-primary">Send</button>{{/formFor}}</main></html>`,
    },
  })
  const { page, complaints } = await openPage(t, origin)
  await page.goto('/pet')
  t.equal(await page.locator('.is-invalid').count(), 0)
  await page.getByRole('button').click()
  await page.getByRole('alert').waitFor()
  await page.waitForLoadState()
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, 'bootstrap.png'), fullPage: true })

  t.strictSame(
    await page.locator('input, select').evaluateAll((all) => all.map(({ className }) => className)),
    [
      'form-control wide is-invalid',
      'form-select is-invalid',
      ...Array(4).fill('form-check-input is-invalid'),
      'form-control mb-1 is-invalid',
      'form-check-input is-invalid',
    ],
  )
  t.equal(await page.locator('.invalid-feedback:visible').count(), 6)
  t.equal(await page.locator('#field-name-hint').textContent(), 'As you <call> it')
  t.strictSame(await accessibilityFindings(page), [])

  await page.getByRole('link', { name: /^Name/ }).click()
  await page.locator(':focus').fill('Rex')
  await page.getByLabel('Kind').selectOption('dog')
  await page.getByLabel('Tricks 1').fill('sit')
  for (const label of ['large', 'night', 'Terms']) await page.getByLabel(label).check()
  await page.getByRole('button').click()
  const sent = { name: 'Rex', kind: 'dog', size: 'large', meals: ['night'], tricks: ['sit'], terms: true }
  t.strictSame(JSON.parse(await page.locator('pre').textContent()), sent)
  t.strictSame(complaints, [])
})
