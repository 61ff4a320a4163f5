import { setFlagsFromString } from 'node:v8'

/** Only for a process that is ours: a host's flags are its own affair. */
export function tuneHeap(): void {
  // After loading a large registry, V8 may decide to put some of each request's objects straight into the old
  // generation. It stays with that, and throughput halves. So it is told not to guess.
  setFlagsFromString('--no-allocation-site-pretenuring')
}
