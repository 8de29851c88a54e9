/*
 * Saves that did not get through, kept in the browser for the next studio. A browser shows them only to pages of the
 * same address and port. The studio knows a save that it has had, so sending one twice does no harm.
 */
import { call, type Given, type Place } from '../parts/api.js'

type Request = Given<'save'>

/** Begins every key that `forgetUnsaved` removes. */
export const UNSAVED = 'unsaved '
const prefixOf = (dir: string) => `${UNSAVED}${dir} `

/** A full or forbidden storage only costs the second line of defence. */
export function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work()
  } catch {
    return undefined
  }
}

/** The place of one tab's save. */
export class UnsavedSlot {
  isFilled = false
  private readonly key: string

  constructor(dir: string, tab: string) {
    this.key = prefixOf(dir) + tab
  }

  fill(request: Request): void {
    this.isFilled = !!unlessRefused(() => {
      localStorage.setItem(this.key, JSON.stringify(request))
      return true
    })
  }

  empty(): void {
    this.isFilled = false
    unlessRefused(() => localStorage.removeItem(this.key))
  }

  /** How many edits another tab has saved for this one, if that is what has happened. */
  takenBy({ key, oldValue, newValue }: StorageEvent): number | undefined {
    return key === this.key && oldValue && !newValue
      ? (JSON.parse(oldValue) as Request).tab?.edits
      : undefined
  }
}

export function forgetUnsaved(): void {
  for (const key of unlessRefused(() => Object.keys(localStorage)) ?? [])
    if (key.startsWith(UNSAVED)) localStorage.removeItem(key)
}

/** Saves what an earlier page could not. Returns the copies that had to be made, since the files had changed. */
export async function recoverUnsaved(dir: string): Promise<Place[]> {
  const copies: Place[] = []
  for (const key of unlessRefused(() => Object.keys(localStorage)) ?? []) {
    const kept = key.startsWith(prefixOf(dir)) && localStorage.getItem(key)
    const request = kept && unlessRefused(() => JSON.parse(kept) as Request)
    const saved = request && (await call('save', request).catch(() => undefined))
    if (!saved) continue
    // Its tab may still be open, and have put a later one there.
    if (localStorage.getItem(key) === kept) localStorage.removeItem(key)
    if (saved.theirs) copies.push({ handle: request.handle, path: saved.path })
  }
  return copies
}
