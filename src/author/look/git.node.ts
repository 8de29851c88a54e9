import { execFileSync } from 'node:child_process'
import { LIMITS } from '../../post/limits.js'
import { type PathKey, pathKey } from '../../post/paths.js'
import type { History, HistoryOf } from './git.js'

/** How many of the folder's commits, and of one file's versions, are looked through. */
const DEPTH = { commits: 2000, versions: 20 }
/** A line of `git log --raw -z`: the file's new content, and its path. */
const CHANGE = /:\d+ \d+ \w+ (\w+) [AMT]\0([^\0]+)\0/g

class GitHistory implements History {
  private blobs?: Map<PathKey, string[]>

  constructor(private readonly dir: string) {}

  *versionsOf(path: string): Generator<Buffer> {
    this.blobs ??= this.readLog()
    for (const blob of this.blobs.get(pathKey(path))?.slice(0, DEPTH.versions) ?? [])
      yield this.git('cat-file', 'blob', blob)
  }

  private readLog(): Map<PathKey, string[]> {
    const flags =
      '--raw -z --no-abbrev --no-renames --relative --topo-order --root --no-show-signature --format='
    const log = this.git('log', ...flags.split(' '), `-${DEPTH.commits}`, '--', '.').toString()
    const blobs = new Map<PathKey, string[]>()
    for (const [, blob = '', path = ''] of log.matchAll(CHANGE))
      if (!blobs.get(pathKey(path))?.push(blob)) blobs.set(pathKey(path), [blob])
    return blobs
  }

  /** Git is only ever asked for evidence, so whatever goes wrong means that there is none. */
  private git(...args: string[]): Buffer {
    try {
      return execFileSync('git', args, {
        cwd: this.dir,
        // A partial clone would fetch what it lacks, and might ask for a password.
        env: { ...process.env, GIT_NO_LAZY_FETCH: '1', GIT_TERMINAL_PROMPT: '0' },
        stdio: ['ignore', 'pipe', 'ignore'],
        maxBuffer: LIMITS.photoBytes,
      })
    } catch {
      return Buffer.alloc(0)
    }
  }
}

export const historyOf: HistoryOf = (dir) => new GitHistory(dir)
