// Keeps the "recently added" list up to date. Without this script, it is as of the page's loading.
const list = document.querySelector('#recent')
let events

async function refresh() {
  const response = await fetch(list.dataset.source)
  if (!response.ok) return
  const fresh = document.createElement('ul')
  fresh.innerHTML = await response.text()
  // Replacing an unchanged list would take the keyboard's focus away for nothing.
  if (fresh.innerHTML.trim() !== list.innerHTML.trim()) list.replaceChildren(...fresh.childNodes)
}

// A browser opens only six connections to a host, so a hidden tab gives its own back.
function follow() {
  events?.close()
  if (document.hidden) return
  events = new EventSource(list.dataset.events)
  events.addEventListener('message', () => refresh().catch(() => {}))
}

document.addEventListener('visibilitychange', follow)
follow()
