import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { BlogError, codeOf } from '../base/errors.js'
import { decodeText, locate, TextError } from '../post/text.js'

/** Runs `read`, and puts the file's name in front of any fault that it finds in the text. */
export function inFile<T>(name: string, read: () => T): T {
  try {
    return read()
  } catch (error) {
    throw named(name, error)
  }
}

export const named = (name: string, error: unknown): unknown =>
  error instanceof TextError ? new BlogError(locate(name, error.message, error.line)) : error

export function readIfThere(path: string): Buffer | undefined {
  try {
    return readFileSync(path)
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined
    throw error
  }
}

/** The text of a file that a person saved, in whichever encoding. */
export function readText(dir: string, name: string): string | undefined {
  const bytes = readIfThere(join(dir, name))
  return bytes && inFile(name, () => decodeText(bytes).text)
}

/** A crash leaves the old file or the new one, never half of either. */
export function replaceFile(path: string, content: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true })
  const temporary = join(dirname(path), `.${process.pid}.tmp`)
  writeFileSync(temporary, content, { flush: true })
  renameSync(temporary, path)
}

/** Says whether the file was made. An existing one is never touched. */
export function createFile(path: string, content: string | Uint8Array, mode?: number): boolean {
  mkdirSync(dirname(path), { recursive: true })
  try {
    writeFileSync(path, content, { flag: 'wx', mode, flush: true })
    return true
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false
    throw error
  }
}

/** A folder below `.blog/`, which keeps itself out of git. */
export function privateDir(dir: string, name: string): string {
  const path = join(dir, '.blog', name)
  mkdirSync(path, { recursive: true, mode: 0o700 })
  createFile(join(dir, '.blog', '.gitignore'), '*\n')
  return path
}
