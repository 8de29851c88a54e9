import type { Bytes } from '#base/bytes'
import { disk } from '#base/disk'
import { join } from '#base/paths'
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

export function readIfThere(path: string): Bytes | undefined {
  try {
    return disk.read(path)
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined
    throw error
  }
}

/** For a file that has to be there, such as one that has just been found. */
export const sizeOf = (path: string): number => disk.peek(path, (_, size) => size)

/** The text of a file that a person saved, in whichever encoding. */
export function readText(dir: string, name: string): string | undefined {
  const bytes = readIfThere(join(dir, name))
  return bytes && inFile(name, () => decodeText(bytes).text)
}

export const replaceFile = (path: string, content: string | Uint8Array): void => disk.replace(path, content)

export const createFile = (path: string, content: string | Uint8Array, mode?: number): boolean =>
  disk.create(path, content, mode)

/** A folder below `.blog/`, which keeps itself out of git. */
export function privateDir(dir: string, name: string): string {
  const path = join(dir, '.blog', name)
  disk.makeFolder(path, 0o700)
  const ignore = join(dir, '.blog', '.gitignore')
  if (!disk.factsOf(ignore)?.size) disk.replace(ignore, '*\n')
  return path
}

export function stampOf(path: string): string {
  const facts = disk.factsOf(path)
  return `${facts?.id} ${facts?.size} ${facts?.savedAt} ${facts?.changedAt}`
}
