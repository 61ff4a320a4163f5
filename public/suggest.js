// Makes the search box a combobox that suggests books. A <datalist> would hide each whose title lacks the typed text.
const form = document.querySelector('.search-box')
const box = form.elements.q
const list = form.querySelector('[role=listbox]')
const PAUSE_MS = 120
let timer
let asking

Object.assign(box, { role: 'combobox', ariaAutoComplete: 'list', ariaExpanded: false })
box.setAttribute('aria-controls', list.id)

const chosen = () => list.querySelector('[aria-selected=true]')

function choose(option) {
  for (const each of list.children) each.ariaSelected = each === option
  box.setAttribute('aria-activedescendant', option?.id ?? '')
}

function show(html) {
  list.innerHTML = html
  list.hidden = list.children.length === 0
  box.ariaExpanded = !list.hidden
  choose(undefined)
}

/** An answer that comes late must not show for another text. */
function stopAsking() {
  clearTimeout(timer)
  asking?.abort()
}

function close() {
  stopAsking()
  show('')
}

async function suggest() {
  if (box.value.trim() === '') return close()
  asking = new AbortController()
  const url = `${form.dataset.suggestions}?${new URLSearchParams({ q: box.value })}`
  const response = await fetch(url, { signal: asking.signal })
  show(response.ok ? await response.text() : '')
}

function suggestSoon() {
  stopAsking()
  choose(undefined)
  timer = setTimeout(() => suggest().catch(() => {}), PAUSE_MS)
}

/** Past either end of the list is the box itself. */
function move(steps) {
  const stops = [null, ...list.children]
  choose(stops.at((stops.indexOf(chosen()) + steps) % stops.length))
}

function open(option) {
  close()
  if (option) location.assign(option.dataset.href)
}

box.addEventListener('input', suggestSoon)
box.addEventListener('blur', close)
// The browser's own list would cover ours. But while it is off, Back forgets what was typed.
box.addEventListener('focus', () => (box.autocomplete = 'off'))
form.addEventListener('submit', () => (box.autocomplete = 'on'))
box.addEventListener('keydown', (event) => {
  if (event.isComposing) return
  if (list.hidden) return event.key === 'ArrowDown' && suggestSoon()
  if (event.key === 'ArrowDown') move(1)
  else if (event.key === 'ArrowUp') move(-1)
  else if (event.key === 'Escape') close()
  else if (event.key === 'Enter' && chosen()) open(chosen())
  else return
  event.preventDefault()
})
form.addEventListener('submit', close)
// The box keeps the focus, or its blur would close the list before the click.
list.addEventListener('mousedown', (event) => event.preventDefault())
list.addEventListener('click', ({ target }) => open(target.closest('[role=option]')))
