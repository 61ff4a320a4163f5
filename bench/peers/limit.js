// The most that Node.js gives: no framework, no template engine, and the escaping and batched writes of `serve`.
import { createServer } from 'node:http'
import { parse } from 'node:querystring'
import { escapeHtml as escape } from '../../dist/core/base/escape.js'
import { Outbox, writeBody } from '../../dist/hosting/outbox.js'
import { ADDRESS, announce, HTML, jsonModel, pageModel } from './work.js'

const outbox = new Outbox()

function page({ title, q, books }) {
  let rows = ''
  for (const book of books) {
    rows += `<tr><td><a href="/books/${book.id}">${escape(book.title)}</a></td><td>${escape(book.author)}</td><td>${escape(book.price)}</td><td>${book.inStock ? 'In stock' : 'Sold out'}</td></tr>\n`
  }
  return `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>${escape(title)}</title></head><body><nav><a href="/">Shelf</a><a href="/login">Sign in</a></nav>
<main><h1>Results for ${escape(q)}</h1><table>${rows}</table>
</main></body></html>
`
}

const server = createServer(async (request, response) => {
  const [path, search] = request.url.split('?')
  const body = path === '/json' ? JSON.stringify(jsonModel(parse(search))) : page(pageModel(parse(search)))
  const length = Buffer.byteLength(body)
  await outbox.wait()
  response.writeHead(200, {
    'content-type': path === '/json' ? 'application/json' : HTML,
    'content-length': length,
  })
  writeBody(response, body, length)
}).listen(ADDRESS, () => announce(server))
