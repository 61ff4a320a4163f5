const firstParent = process.ppid

/** Resolves when the server is told to stop. */
export function stopRequest(): Promise<unknown> {
  return new Promise((resolve) => {
    // The handlers stay, since npm passes on a Ctrl-C that the terminal has already sent.
    process.on('SIGTERM', resolve).on('SIGINT', resolve)
    // npm runs a script in a shell, and Debian's dies of a SIGTERM without passing it on.
    const isNpmScript = /^["']?(front-command|node \S*(cli\/main|server)\.js)\b[^&]*$/.test(
      process.env.npm_lifecycle_script ?? '',
    )
    if (isNpmScript) setInterval(() => process.ppid === firstParent || resolve(undefined), 200).unref()
  })
}
