import { existsSync } from 'node:fs'

const USUAL_NAMES = ['ts', 'mts', 'js', 'mjs'].map((ending) => `front.config.${ending}`)

export function findConfig(named?: string): string | undefined {
  return named ?? USUAL_NAMES.find(existsSync)
}
