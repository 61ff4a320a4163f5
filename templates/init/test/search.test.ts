import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createTestClient } from 'front-command/testing'

test('a search shows the book, or says that there is none', async () => {
  const client = await createTestClient()

  const found = await client.get('/?command=Search&title=patterns')
  assert.equal(found.view, 'book-found')
  assert.match(found.text, /Fowler, Martin/)

  assert.equal((await client.get('/search?title=any-title')).view, 'book-notfound')
  assert.equal((await client.get('/?command=Order')).status, 404)
  await client.close()
})
