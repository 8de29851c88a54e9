import { mkdtempSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { parseEnv } from 'node:util'
import type { Machine, Variables } from './machine.js'

export const machine: Machine = {
  variables: () => process.env,
  parseVariables: (text) => parseEnv(text) as Variables,
  absolute: (path) => resolve(path),
  isOwnFile(path) {
    const stats = statSync(path, { throwIfNoEntry: false })
    return !!stats && stats.uid === (process.getuid?.() ?? stats.uid)
  },
  scratchFolder: () => mkdtempSync(join(tmpdir(), 'waggle-')),
}
