import * as pathe from 'pathe'
import type { Paths } from './paths.js'

/** pathe takes a backslash for a slash, and `c:` for a drive. Within a blog they are letters like any other. */
const hidden = (path: string) => path.replaceAll('\\', '\ufdd0').replaceAll(':', '\ufdd1')
const shown = (path: string) => path.replaceAll('\ufdd0', '\\').replaceAll('\ufdd1', ':')
const literally =
  <P extends string[]>(work: (...parts: P) => string) =>
  (...parts: P) =>
    shown(work(...(parts.map(hidden) as P)))

export const posix: Paths = {
  join: literally(pathe.join),
  dirname: literally(pathe.dirname),
  basename: (path, ending = '') => literally<[string, string]>(pathe.basename)(path, ending),
  extname: literally(pathe.extname),
  normalize: literally(pathe.normalize),
  relative: literally(pathe.relative),
  sep: '/',
}
export const { join, dirname, basename, relative, sep } = posix
