import { mkdtempSync, readFileSync, realpathSync, rmSync, statfsSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const MEMORY = '/dev/shm'

/** The store waits for the disk at every commit, so memory is used where it has room and lets programs run. */
function quickestFolder() {
  if (process.env.TMPDIR || process.platform !== 'linux') return tmpdir()
  const mount = readFileSync('/proc/mounts', 'utf8')
    .split('\n')
    .findLast((line) => line.includes(` ${MEMORY} `))
  if (!mount || mount.includes('noexec')) return tmpdir()
  const { bavail, bsize } = statfsSync(MEMORY)
  return bavail * bsize > 4e9 ? MEMORY : tmpdir()
}

/** Everything that the tests write goes below one folder, which is deleted at the end. */
export default function setup() {
  const root = realpathSync(mkdtempSync(join(quickestFolder(), 'waggle-test-')))
  process.env.TMPDIR = root
  return () => rmSync(root, { recursive: true, force: true, maxRetries: 5 })
}
