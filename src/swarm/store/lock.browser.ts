/** One worker serves all tabs, and the storage stops any other from saving. So a queue is lock enough. */

import type { Store } from './local-store.js'
import type { Locks } from './lock.js'

const lastTurns = new WeakMap<Store, Promise<unknown>>()

export const { withLock, isHeld }: Locks = {
  withLock(store, _onWait, work) {
    const turn = Promise.resolve(lastTurns.get(store)).then(work)
    lastTurns.set(
      store,
      turn.catch(() => {}),
    )
    return turn
  },
  isHeld: () => false,
}
