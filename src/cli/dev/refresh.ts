/**
 * The script that reloads a page after a change. What was typed outlives the reload, in the tab's own storage, and
 * waits there through any error page. A hidden tab lets go of its connection, since a browser opens only six to a host.
 */
export const REFRESH_SCRIPT = `{
  const { src, dataset } = document.currentScript
  const key = 'front-command:typed:' + location.pathname + location.search
  const isTicked = ({ type }) => type === 'checkbox' || type === 'radio'
  const stateOf = (control) => {
    if (control.options) return [...control.selectedOptions].map(({ value }) => value)
    return isTicked(control) ? control.checked : control.value
  }
  // A control is known by its name, since the change may have added others around it.
  const controls = () => {
    const counts = new Map()
    return [...document.querySelectorAll('input, textarea, select')]
      .filter(({ type }) => !['hidden', 'password', 'file'].includes(type))
      .map((control) => {
        const name = (control.name || control.id) + (isTicked(control) ? '=' + control.value : '')
        counts.set(name, (counts.get(name) ?? 0) + 1)
        return [name + '#' + counts.get(name), control]
      })
  }
  const edited = new WeakSet()
  for (const type of ['input', 'change']) document.addEventListener(type, ({ target }) => edited.add(target), true)

  const reload = () => {
    const typed = controls()
      .filter(([, control]) => edited.has(control))
      .map(([name, control]) => [name, { state: stateOf(control), hasFocus: control === document.activeElement }])
    if (typed.length > 0) sessionStorage.setItem(key, JSON.stringify(typed))
    location.reload()
  }
  const restore = () => {
    const typed = new Map(JSON.parse(sessionStorage.getItem(key)))
    for (const [name, control] of controls().filter(([name]) => typed.has(name))) {
      const { state, hasFocus } = typed.get(name)
      if (control.options) for (const option of control.options) option.selected = [state].flat().includes(option.value)
      else control[isTicked(control) ? 'checked' : 'value'] = state
      control.dispatchEvent(new Event('input', { bubbles: true }))
      if (hasFocus) control.focus()
      sessionStorage.removeItem(key)
    }
  }
  let source
  const follow = () => {
    source?.close()
    if (document.hidden) return
    source = new EventSource(new URL('changes', src))
    source.onmessage = ({ data }) => data === dataset.version || reload()
  }
  document.addEventListener('visibilitychange', follow)
  follow()
  restore()
}`
