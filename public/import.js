// Shows how far an import is while the browser waits for the form's answer.
const form = document.querySelector('#import')
const status = form.querySelector('.progress')
const button = form.querySelector('button')
let timer

async function showProgress() {
  const { done, text } = await (await fetch(form.dataset.progress)).json()
  if (!text) return
  status.querySelector('progress').value = done
  status.querySelector('span').textContent = text
}

function setBusy(isBusy) {
  status.hidden = !isBusy
  button.disabled = isBusy
  clearInterval(timer)
  if (isBusy) timer = setInterval(() => showProgress().catch(() => {}), 300)
}

form.addEventListener('submit', () => setBusy(true))
// The back button may bring the page back as it was left.
addEventListener('pageshow', () => setBusy(false))
