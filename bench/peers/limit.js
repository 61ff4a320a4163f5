// No framework and no template engine.
import { createServer } from 'node:http'
import { parse } from 'node:querystring'
import Handlebars from 'handlebars'
import { ADDRESS, announce, HTML, jsonModel, pageModel } from './work.js'

const escape = Handlebars.escapeExpression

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

const server = createServer((request, response) => {
  const [path, search] = request.url.split('?')
  const body = path === '/json' ? JSON.stringify(jsonModel(parse(search))) : page(pageModel(parse(search)))
  response
    .writeHead(200, {
      'content-type': path === '/json' ? 'application/json' : HTML,
      'content-length': Buffer.byteLength(body),
    })
    .end(body)
}).listen(ADDRESS, () => announce(server))
