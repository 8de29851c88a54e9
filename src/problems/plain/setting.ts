/** The words that depend on where the studio runs, as `#problems/plain/setting`. A browser has no terminal and no folder. */

export interface Setting {
  /** What the writer works on. */
  DEVICE: string
  /** What a post's path is to her. */
  ITS_NAME: string
  /** Stands in for whatever only the log has. */
  SEE_TERMINAL: string
  RESTORE_KEY: string
  /** Advice that differs here, by the words that it replaces. */
  OWN_PHRASES: [RegExp, string][]
  /** Whether a sentence that was written for a command speaks of something that she does not have. */
  isForeign(sentence: string): boolean
}
