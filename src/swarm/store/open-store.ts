/** How a folder comes by its stores, as `#swarm/store/open-store`. */

import type { Store } from './local-store.js'

/** What was wrong: the index, which is rebuilt, or a number of chunks, which are gone. */
export type Damage = { rebuilt: true } | { lostChunks: number }

export interface Opening<S extends Store> {
  openStore(dir: string, onDamage: (damage: Damage) => void): S
  /** An empty one, for what need not last. */
  openScratch(dir: string): S
  /** Has the store read through when it is next opened. */
  doubtIndex(dir: string): void
  /** Spares it that, once it is closed in good order. */
  vouchForIndex(dir: string): void
  isIndexError(error: unknown): boolean
}
