import path from 'node:path'
import type { Paths } from './paths.js'

export const posix: Paths = path.posix
export const { join, dirname, basename, relative, sep }: Paths = path
