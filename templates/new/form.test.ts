import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createTestClient } from 'front-command/testing'

test('__Name__ refuses an empty name, and takes the corrected form', async () => {
  const client = await createTestClient()
  client.signInAs({ id: 'tester', roles: ['admin'] })

  const form = await client.get('/__view__')
  const refused = await form.submit({ name: '' })
  assert.equal(refused.status, 422)

  const done = await refused.submit({ name: 'reader' })
  assert.match(done.text, /Thank you, reader\./)
  await client.close()
})
