import { createContext } from 'preact'
import type { Safety } from '../../messages.js'

/** `stillDue` are the scheduled posts that have changed here, and not yet at the host. */
export type Kept = Safety & { stillDue: Safety['unsafe'] }

/** What the host has yet to get, where the posts are in the browser. Undefined on a computer, and until it is known. */
export const Keeping = createContext<Kept | undefined>(undefined)

export const isUnsafe = (safety: Safety | undefined, path: string): boolean =>
  !!safety?.unsafe.some((post) => post.path === path)
