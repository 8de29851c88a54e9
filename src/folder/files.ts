import {
  linkSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { threadId } from 'node:worker_threads'
import { codeOf } from '../base/errors.js'
import { decodeText, TextError } from '../post/text.js'
import { ProblemError, problemIn } from '../problems/problem-error.js'

/** Runs `read`, and puts the file's name in front of any fault that it finds in the text. */
export function inFile<T>(name: string, read: () => T): T {
  try {
    return read()
  } catch (error) {
    throw named(name, error)
  }
}

export const named = (name: string, error: unknown): unknown =>
  error instanceof TextError ? new ProblemError(problemIn(name, error)) : error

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

/** Writes beside `path` under a hidden name, and lets `place` give the finished file its own. */
function writeWhole<T>(
  path: string,
  content: string | Uint8Array,
  mode: number | undefined,
  place: (temporary: string) => T,
): T {
  mkdirSync(dirname(path), { recursive: true })
  const temporary = join(dirname(path), `.${process.pid}-${threadId}.tmp`)
  try {
    rmSync(temporary, { force: true })
    writeFileSync(temporary, content, { mode, flush: true })
    return place(temporary)
  } finally {
    rmSync(temporary, { force: true })
  }
}

/** A crash or a full disk leaves the old file or the new one, never half of either. Its mode stays. */
export function replaceFile(path: string, content: string | Uint8Array): void {
  const old = statSync(path, { throwIfNoEntry: false })
  writeWhole(path, content, old && old.mode & 0o777, (temporary) => renameSync(temporary, path))
}

/** Says whether the file was made. It is whole or absent, and an existing one is never touched. */
export function createFile(path: string, content: string | Uint8Array, mode?: number): boolean {
  const exists = () => lstatSync(path, { throwIfNoEntry: false }) !== undefined
  if (exists()) return false
  return writeWhole(path, content, mode, (temporary) => {
    try {
      linkSync(temporary, path)
    } catch {
      if (exists()) return false
      // Not every file system has hard links.
      renameSync(temporary, path)
    }
    return true
  })
}

/** A folder below `.blog/`, which keeps itself out of git. */
export function privateDir(dir: string, name: string): string {
  const path = join(dir, '.blog', name)
  mkdirSync(path, { recursive: true, mode: 0o700 })
  const ignore = join(dir, '.blog', '.gitignore')
  if (!statSync(ignore, { throwIfNoEntry: false })?.size) replaceFile(ignore, '*\n')
  return path
}

export const stampOf = (path: string): string => {
  const stats = statSync(path, { throwIfNoEntry: false })
  return `${stats?.ino} ${stats?.size} ${stats?.mtimeMs} ${stats?.ctimeMs}`
}
