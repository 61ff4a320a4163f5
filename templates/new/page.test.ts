import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createTestClient } from 'front-command/testing'

test('__Name__ greets by name', async () => {
  const client = await createTestClient()
  client.signInAs({ id: 'tester', roles: ['admin'] })

  const page = await client.get('/__view__?name=reader')
  assert.equal(page.view, '__view__')
  assert.match(page.text, /Hello, reader!/)
  await client.close()
})
