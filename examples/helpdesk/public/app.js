/* global document, location */
// What a browser does by itself for a whole page, done for the parts that htmx swaps.
const show = (id, isShown) => (document.getElementById(id).hidden = !isShown)

document.addEventListener('htmx:before:request', () => {
  show('offline', false)
  show('signed-out', false)
})

document.addEventListener('htmx:error', () => show('offline', true))

document.addEventListener('htmx:before:response', (event) => {
  const { response, sourceElement } = event.detail.ctx
  if (response.status !== 401) return
  // The server keeps the text of the form that was sent. That of another form would go with the page.
  if ([...document.querySelectorAll('textarea, [type=file]')].some(({ value }) => value !== '')) {
    event.preventDefault()
    show('signed-out', true)
  } else if (sourceElement.id === 'subject-form') {
    // This page would come back without the form. The form's own page shows the kept text.
    event.preventDefault()
    const signIn = new URL(response.headers.get('hx-redirect'), location.href)
    signIn.searchParams.set('returnTo', sourceElement.getAttribute('action'))
    location.assign(signIn)
  }
})

document.addEventListener('htmx:after:settle', ({ detail }) => {
  for (const part of detail.newContent.filter((node) => node.dataset)) {
    if (part.dataset.title) document.title = `${part.dataset.title} · Helpdesk`
    const focused = part.matches('[data-focus]') ? part : part.querySelector('[data-focus]')
    focused?.focus({ preventScroll: focused === part })
  }
})
