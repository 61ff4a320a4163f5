// Preloaded into a server, so that a benchmark can ask it about its memory and its work.
if (process.send && require('node:worker_threads').isMainThread) {
  process.on('message', (question) => {
    if (question === 'collect') for (let pass = 0; pass < 3; pass++) globalThis.gc()
    const { user, system } = process.cpuUsage()
    const { rss, heapUsed } = process.memoryUsage()
    process.send({
      rss: rss / 2 ** 20,
      heap: heapUsed / 2 ** 20,
      peakRss: process.resourceUsage().maxRSS / 1024,
      cpuMs: (user + system) / 1000,
    })
  })
}
