/** What surrounds a process, as `#base/machine`. A browser has no variables, one user, and its blog in `/blog`. */

export type Variables = Record<string, string | undefined>

export interface Machine {
  variables(): Variables
  /** Those that the text of a `.env` sets. */
  parseVariables(text: string): Variables
  /** From the current folder. */
  absolute(path: string): string
  /** Whether a file is there, and belongs to this user. */
  isOwnFile(path: string): boolean
  /** A new one, which the caller removes. */
  scratchFolder(): string
}
