/* global document */
// What a browser does by itself for a whole page, done for the parts that htmx swaps.
const show = (id, isShown) => (document.getElementById(id).hidden = !isShown)

document.addEventListener('htmx:before:request', () => {
  show('offline', false)
  show('signed-out', false)
})

document.addEventListener('htmx:error', () => show('offline', true))

// The server keeps the text of the form that was sent. That of another form would go with the page.
document.addEventListener('htmx:before:response', (event) => {
  const isTyping = [...document.querySelectorAll('textarea, [type=file]')].some(({ value }) => value !== '')
  if (event.detail.ctx.response.status !== 401 || !isTyping) return
  event.preventDefault()
  show('signed-out', true)
})

document.addEventListener('htmx:after:settle', ({ detail }) => {
  const part = detail.newContent.find((node) => node.dataset?.title)
  if (!part) return
  document.title = `${part.dataset.title} · Helpdesk`
  part.querySelector('[data-focus]')?.focus()
})
