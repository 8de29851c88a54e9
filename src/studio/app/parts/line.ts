/** What lies between the page and the engine: HTTP on a computer, and messages to a worker at a host. */
import type { Said } from '../../calls/call.js'
import type { UploadKind } from '../../desk/pictures.js'

export interface Place {
  handle: string
  path: string
}

export interface Listener {
  progress?(step: { label: string; done: number; total: number }): void
  waiting?(why: string): void
  warning?(message: string, file?: string): void
}

export interface Line {
  /** The engine runs in this browser, and not as a program beside it. */
  isInBrowser: boolean
  call(name: string, given: object, listener?: Listener): Promise<unknown>
  /** Returns the link to it from that post. */
  upload(place: Place, file: File, kind: UploadKind): Promise<string>
  /** The URL is good until `over` is aborted. */
  pictureUrl(place: Place, href: string, over: AbortSignal): Promise<string>
}

/** The engine is not there, as against saying no. */
export class Offline extends Error {}

/** Passes on what comes before the end of an answer. */
export function tell(listener: Listener | undefined, said: Said): void {
  if ('progress' in said) listener?.progress?.(said.progress)
  if ('waiting' in said) listener?.waiting?.(said.waiting)
  if ('warning' in said) listener?.warning?.(said.warning, said.file)
}
