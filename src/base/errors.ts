import { ERROR_CODES } from '#base/error-codes'

/** A failure that the user can act on. Its message names the cause and the fix, and is shown without a stack. */
export class BlogError extends Error {}

/** The command line itself is wrong. */
export class UsageError extends BlogError {}

/** Not a `BlogError`, since one of those that comes up while a post is read is taken for a fault in the post. */
export class NotLoadedError extends Error {
  constructor(options?: ErrorOptions) {
    super(
      'A part of the studio could not be loaded. Check your connection and try again, or reload the page.',
      options,
    )
  }
}

/** An `import()` that failed counts too. Only its message tells, which each browser words in its own way. */
export const isNotLoaded = (error: unknown): boolean =>
  error instanceof NotLoadedError ||
  (error instanceof TypeError &&
    /dynamically imported module|Importing a module script failed/.test(error.message))

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** The `code` of a system error, such as ENOENT. LMDB gives the number instead. */
export function codeOf(error: unknown): string | undefined {
  const code = error instanceof Error && 'code' in error ? error.code : undefined
  return typeof code === 'string'
    ? code
    : Object.entries(ERROR_CODES).find(([, number]) => number === code)?.[0]
}

/** What may be over by the next try, such as a node that is down or a disk that is full. It is no fault in Waggle. */
export const isMishap = (error: unknown): error is Error =>
  error instanceof BlogError || isNotLoaded(error) || Object.hasOwn(ERROR_CODES, codeOf(error) ?? '')

export const isOutOfSpace = (error: unknown): boolean => /^E(?:NOSPC|DQUOT|FBIG)$/.test(codeOf(error) ?? '')

export class NewerFormatError extends BlogError {}

/** Every stored format carries a version. One that we do not know yet must not be half understood. */
export function checkVersion(what: string, data: unknown, known: number): void {
  const version = typeof data === 'object' && data !== null && 'version' in data ? data.version : undefined
  if (typeof version === 'number' && version > known) {
    throw new NewerFormatError(
      `${what} has format version ${version}, and this Waggle knows up to ${known}. Upgrade waggle-blog.`,
    )
  }
}

/** `undefined` in place of a failure that the user could act on, for when it is reported elsewhere. */
export function unlessFaulty<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch (error) {
    if (error instanceof BlogError) return undefined
    throw error
  }
}
