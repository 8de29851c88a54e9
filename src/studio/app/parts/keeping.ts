import { createContext } from 'preact'
import type { Safety } from '../../messages.js'

/** What the host has yet to get, where the posts are in the browser. Undefined on a computer, and until it is known. */
export const Keeping = createContext<Safety | undefined>(undefined)

export const isUnsafe = (safety: Safety | undefined, path: string): boolean =>
  !!safety?.unsafe.some((post) => post.path === path)
