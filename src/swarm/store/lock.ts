/**
 * Lets one writer at a time work on a store, as `#swarm/store/lock`. The lock only makes writers take turns: that an
 * index is signed once is enforced where an update is committed.
 */

import type { Store } from './local-store.js'

export interface Locks {
  /** `onWait` hears of another process that holds it for long. */
  withLock<T>(store: Store, onWait: (pid: number) => void, work: () => Promise<T>): Promise<T>
  /** Of a lock that is held for as long as a process runs. */
  isHeld(store: Store, name: string): boolean
}

/** The lock that a host holds for as long as it runs in a folder. */
export const HOSTING = 'host'
