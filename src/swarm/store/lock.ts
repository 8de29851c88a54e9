import { randomUUID } from 'node:crypto'
import { hostname } from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'
import { codeOf } from '../../base/errors.js'
import type { LocalStore } from './local-store.js'

const HEARTBEAT_MS = 5_000
const SILENCE_MS = 60_000

interface Holder {
  id: string
  host: string
  pid: number
  beat: number
}

/**
 * Lets one writer at a time work on a store. A holder that has died is passed over at once, and one that
 * has gone silent (its pid may be reused, or belong to another container) after a minute. The lock only
 * makes writers take turns: that an index is signed once is enforced where an update is committed.
 */
export async function withLock<T>(store: LocalStore, onWait: (pid: number) => void, work: () => Promise<T>) {
  const locks = store.table<Holder>('lock')
  const id = randomUUID()
  const claim = () =>
    store.recordsTransaction(() => {
      const holder = locks.get('writer')
      if (holder && holder.id !== id && isAlive(holder)) return holder
      locks.set('writer', { id, host: hostname(), pid: process.pid, beat: Date.now() })
      return undefined
    })

  for (let holder = claim(), turn = 0; holder; holder = claim()) {
    if (++turn === 20) onWait(holder.pid)
    await sleep(50)
  }
  const heartbeat = setInterval(claim, HEARTBEAT_MS).unref()
  try {
    return await work()
  } finally {
    clearInterval(heartbeat)
    store.transaction(() => {
      if (locks.get('writer')?.id === id) locks.set('writer', undefined)
    })
  }
}

function isAlive(holder: Holder): boolean {
  if (Date.now() - holder.beat > SILENCE_MS) return false
  if (holder.host !== hostname()) return true
  try {
    return process.kill(holder.pid, 0)
  } catch (error) {
    return codeOf(error) === 'EPERM'
  }
}
