/** What the page of a host's studio and its worker say to each other. */
import type { UploadKind } from './desk/pictures.js'

/** Where the writer stands on this device. With `unkept` she has joined, and has yet to say that she has kept her code. */
export type Standing = { state: 'out' } | { state: 'unkept' | 'in'; handle: string; blog: string }

/** What is on this device alone. */
export interface Safety {
  /** The posts whose latest text or pictures the host does not have yet. */
  unsafe: { path: string; title: string }[]
  /** Why not, if the last try failed. */
  trouble?: { kind: 'offline' | 'refused'; message: string }
  /** A publish that was cut short is being finished, or waits for the host. */
  isSending: boolean
  /** Her list of published posts is still on its way to this device. */
  isFetching: boolean
}

type Place = { handle: string; path: string }

/** The calls that only the worker has, beside those of `calls/writer.ts`. */
export interface WorkerCalls {
  /** The first of all. `host` is the URL that `.waggle/` is below. */
  begin(given: { host: string }): Standing
  /** Refuses the link of another author than the one who is signed in. The same link can be given again. */
  join(given: { link: string; name: string }): Standing
  signIn(given: { code: string }): Standing
  recoveryCode(given: object): { code: string }
  codeKept(given: object): Standing
  /** Removes the key and every text from this device. Refuses while something is unsafe, unless it is `anyway`. */
  signOut(given: { anyway?: boolean }): Standing
  /** With `now`, it first has a turn with the host: for when the page comes into view, or the network is back. */
  safety(given: { now?: boolean }): Safety
  /** A zip of her posts and drafts with their files, as a folder that the command can use. Tells its progress. */
  download(given: object): { name: string; zip: Blob }
  picture(given: Place & { href: string }): Blob | undefined
  /** Returns the link to it from that post. */
  upload(given: Place & { kind: UploadKind; name: string; file: Blob }): string
}

export interface ToWorker {
  id: string
  name: string
  given: unknown
}

/** `said` is a `Said` of `calls/call.ts`. A worker that `isReplaced` by another tab's does nothing more. */
export type FromWorker = { id: string; said: unknown } | { isReplaced: true }
