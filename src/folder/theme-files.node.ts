import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Shipped } from './theme-files.js'

const PACKAGE = fileURLToPath(new URL('../../', import.meta.url))

export const shipped: Shipped = {
  version: JSON.parse(readFileSync(join(PACKAGE, 'package.json'), 'utf8')).version,
  files: (read) => new Map(read(PACKAGE)),
}
