// Makes the search box a combobox that suggests books. A <datalist> would hide each whose title lacks the typed text.
const form = document.querySelector('.search-box')
const box = form.elements.q
const list = form.querySelector('[role=listbox]')
const PAUSE_MS = 120
const PATIENCE_MS = 5000
let timer
let asking

Object.assign(box, { role: 'combobox', ariaAutoComplete: 'list', ariaExpanded: false })
box.setAttribute('aria-controls', list.id)

const chosen = () => list.querySelector('[aria-selected=true]')

function choose(option) {
  for (const each of list.children) each.ariaSelected = each === option
  box.setAttribute('aria-activedescendant', option?.id ?? '')
}

/** A row that was chosen while the answer was on its way stays, since Enter may follow at any moment. */
function show(html) {
  const kept = html && chosen()
  list.innerHTML = html
  if (kept && !document.getElementById(kept.id)) list.prepend(kept)
  list.hidden = list.children.length === 0
  box.ariaExpanded = !list.hidden
  choose(kept ? document.getElementById(kept.id) : undefined)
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
  const { signal } = (asking = new AbortController())
  const url = `${form.dataset.suggestions}?${new URLSearchParams({ q: box.value })}`
  timer = setTimeout(close, PATIENCE_MS)
  const html = await fetch(url, { signal })
    .then((response) => (response.ok ? response.text() : ''))
    .catch(() => '')
  if (signal.aborted) return
  clearTimeout(timer)
  show(html)
}

function suggestSoon() {
  stopAsking()
  choose(undefined)
  timer = setTimeout(suggest, PAUSE_MS)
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
form.addEventListener('submit', () => box.removeAttribute('autocomplete'))
// Above a list of results, Back must show the search for that list, and not the next one that was typed there.
addEventListener('pageshow', ({ persisted }) => {
  if (persisted) for (const each of document.querySelectorAll('form[autocomplete=off]')) each.reset()
})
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
