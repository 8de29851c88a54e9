import { randomHex } from '#base/crypto'
import { disk } from '#base/disk'
import { join } from '#base/paths'
import type { Machine } from './machine.js'

export const BLOG_DIR = '/blog'

export const machine: Machine = {
  variables: () => ({}),
  parseVariables: () => ({}),
  absolute: (path) => join(path.startsWith('/') ? '/' : BLOG_DIR, path, '.'),
  isOwnFile: (path) => disk.exists(path),
  scratchFolder() {
    const path = `/scratch/${randomHex(8)}`
    disk.makeFolder(path)
    return path
  },
}
