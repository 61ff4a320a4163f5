import type { Settings } from '../core/api/config.js'
import type { HostRequest } from '../core/api/host.js'

/**
 * The whole URL and base path of a request, from whose `url` a router has taken `mountPath`. A mount path that is
 * the config's `basePath` counts once, since that is how services learn of it.
 */
export function placeOf(
  { proxyPrefix, basePath }: Settings,
  mountPath: string,
  url: string,
): Pick<HostRequest, 'url' | 'basePath'> {
  const prefix = mountPath === '' ? proxyPrefix : proxyPrefix + safeMountPath(mountPath)
  return { url: withPrefix(prefix, url), basePath: mountPath === basePath ? prefix : prefix + basePath }
}

/** Puts back in front of the path what a proxy or a router has taken off. The URL may be in the absolute form. */
export function withPrefix(prefix: string, url: string): string {
  return prefix === '' ? url : url.replace(/^(\w+:\/\/[^/?]*)?/, () => prefix)
}

/** A mount path with a variable holds the visitor's text. Links are built on it, so it must not lead off the site. */
function safeMountPath(path: string): string {
  return path
    .replace(/[^\w/%.~!$&()*+,=:@-]/g, (character) => `%${Buffer.from(character, 'latin1').toString('hex')}`)
    .replace(/\/+/g, '/')
    .replace(/\/$/, '')
}

/** Whether the URL, which may be in the absolute form, names the base path or something below it. */
export function isBelow(basePath: string, url: string): boolean {
  if (basePath === '') return true
  const path = url.replace(/^\w+:\/\/[^/?]*/, '')
  return path.startsWith(basePath) && /^($|[/?])/.test(path.slice(basePath.length))
}
