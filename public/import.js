// Shows how far an import is while the browser waits for the form's answer.
const form = document.querySelector('#import')
const status = form.querySelector('.progress')
let timer

async function showProgress() {
  const { done, text } = await (await fetch(form.dataset.progress)).json()
  if (!text) return
  status.querySelector('progress').value = done
  status.querySelector('span').textContent = text
}

function setBusy(isBusy) {
  status.hidden = !isBusy
  for (const button of form.querySelectorAll('button')) button.disabled = isBusy
  clearInterval(timer)
  if (isBusy) timer = setInterval(() => showProgress().catch(() => {}), 300)
}

// A button that is disabled during this event would not send its value.
form.addEventListener('submit', () => setTimeout(setBusy, 0, true))

// The back button may bring the page back as it was left.
addEventListener('pageshow', () => setBusy(false))
