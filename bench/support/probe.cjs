// Preloaded into a server, so that a benchmark can ask it about its memory and its work.
if (process.send && require('node:worker_threads').isMainThread) {
  const cpuMs = () => {
    const { user, system } = process.cpuUsage()
    return (user + system) / 1000
  }

  // From 'watch' to 'unwatch', a timer notes the most CPU time between two of its turns. Time on the clock would
  // also count what other programs took of the core.
  let timer
  let lastTurn = 0
  let longestHoldMs = 0
  function turn() {
    longestHoldMs = Math.max(longestHoldMs, cpuMs() - lastTurn)
    lastTurn = cpuMs()
  }

  process.on('message', (question) => {
    if (question === 'collect') for (let pass = 0; pass < 3; pass++) globalThis.gc()
    if (question === 'watch') [timer, lastTurn, longestHoldMs] = [setInterval(turn, 1), cpuMs(), 0]
    if (question === 'unwatch') {
      turn()
      clearInterval(timer)
    }
    const spent = cpuMs()
    const { rss, heapUsed } = process.memoryUsage()
    process.send({
      rss: rss / 2 ** 20,
      heap: heapUsed / 2 ** 20,
      peakRss: process.resourceUsage().maxRSS / 1024,
      cpuMs: spent,
      longestHoldMs,
    })
  })
}
