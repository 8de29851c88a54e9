import { disk } from '#base/disk'
import { machine } from '#base/machine'
import { dirname, join, relative } from '#base/paths'
import { CONFIG_FILE } from '../formats/config.js'

/**
 * What a use case does where there is no blog: stop; start one; start one to restore into; or go on and leave no trace.
 */
export type IfNoBlog = 'fail' | 'create' | 'restore' | 'visit'

const OWN_FOLDERS = /^(?:content|templates|assets|\.blog)(?:[/\\]|$)/

/** The folder itself or, as git does it, the nearest one above that is a blog. */
export function findBlogDir(given = '.', ifNoBlog: IfNoBlog = 'fail'): string {
  const start = machine.absolute(given)
  if (disk.exists(join(start, CONFIG_FILE))) return start
  for (let dir = dirname(start), below = start; dir !== below; below = dir, dir = dirname(dir)) {
    // A blog's templates run as code, so somebody else's is never taken up unasked.
    if (!machine.isOwnFile(join(dir, CONFIG_FILE))) continue
    if (OWN_FOLDERS.test(relative(dir, start))) return dir
    // A mistyped -C must not mean the blog above it.
    if (!disk.exists(start) || ifNoBlog === 'create') return start
    return ifNoBlog === 'restore' && disk.names(start).length === 0 ? start : dir
  }
  return start
}
