/** Where a blog's folder is, as `#base/disk`: on the machine's disk, or in a browser's memory and storage. */

export type Kind = 'file' | 'folder' | 'link' | 'other'

export interface Facts {
  kind: Kind
  size: number
  /** The same under every name that the file has. */
  id: number
  /** When its content was last written. */
  savedAt: number
  /** The same, or when it was last renamed. */
  changedAt: number
}

/** A failure has the `code` that a system would give it, such as ENOENT. */
export interface Disk<B extends Uint8Array> {
  /** Of what a link leads to. */
  exists(path: string): boolean
  factsOf(path: string): Facts | undefined
  /** Of a link itself. */
  ownFactsOf(path: string): Facts | undefined
  /** With its links followed. */
  realPath(path: string): string
  /** None for a folder that is not there. */
  names(folder: string): string[]
  entries(folder: string): { name: string; kind: Kind }[]

  read(path: string): B
  /** For a file of any size, from its start. */
  parts(path: string): AsyncIterable<B>
  /** The same, at any place. */
  peek<T>(path: string, look: (read: (offset: number, length: number) => B, size: number) => T): T

  /** A crash or a full disk leaves the old file or the new one, never half of either. Makes the folders above it. */
  replace(path: string, content: Uint8Array | string): void
  /** The same, but an existing file is never touched. Says whether it was made. */
  create(path: string, content: Uint8Array | string, mode?: number): boolean
  /** Like `replace`, for a file of any size. It appears just after `makeWay`, unless that throws. */
  fill(path: string, parts: AsyncIterable<Uint8Array>, makeWay?: () => unknown): Promise<void>
  append(path: string, text: string): void
  copy(from: string, to: string): void
  move(from: string, to: string): void
  /** A file, or a folder with all that is in it. It need not be there. */
  remove(path: string): void
  makeFolder(path: string, mode?: number): void
}
