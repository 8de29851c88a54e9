import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** Everything that the tests write goes below one folder, which is deleted at the end. */
export default function setup() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'waggle-test-')))
  process.env.TMPDIR = root
  return () => rmSync(root, { recursive: true, force: true })
}
