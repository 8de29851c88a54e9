import { randomUUID } from 'node:crypto'
import { hostname } from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'
import { codeOf } from '../../base/errors.js'
import type { Store } from './local-store.js'
import type { Locks } from './lock.js'

const HEARTBEAT_MS = 5_000
const SILENCE_MS = 60_000

interface Holder {
  id: string
  host: string
  pid: number
  beat: number
}

export const { withLock, isHeld }: Locks = { withLock: inTurn, isHeld: hasHolder }

/**
 * A holder that has died is passed over at once, and one that has gone silent (its pid may be reused, or belong to
 * another container) after a minute.
 */
async function inTurn<T>(store: Store, onWait: (pid: number) => void, work: () => Promise<T>) {
  const lock = new Lock(store, 'writer')
  for (let holder = lock.take(), turn = 0; holder; holder = lock.take()) {
    if (++turn === 20) onWait(holder.pid)
    await sleep(50)
  }
  try {
    return await work()
  } finally {
    try {
      store.flush()
    } finally {
      lock.release()
    }
  }
}

export class Lock {
  private readonly id = randomUUID()
  private heartbeat?: NodeJS.Timeout

  constructor(
    private readonly store: Store,
    private readonly name: string,
  ) {}

  /** Returns whoever has it instead. */
  take(): Holder | undefined {
    const { store, name, id } = this
    const other = store.recordsTransaction(() => {
      const holder = locksIn(store).get(name)
      if (holder && holder.id !== id && isAlive(holder)) return holder
      locksIn(store).set(name, { id, host: hostname(), pid: process.pid, beat: Date.now() })
      return undefined
    })
    if (!other) this.heartbeat ??= setInterval(() => this.beat(), HEARTBEAT_MS).unref()
    return other
  }

  private beat(): void {
    try {
      this.take()
    } catch (error) {
      // Such as a full disk, which the work itself runs into and reports.
      if (!codeOf(error)) throw error
    }
  }

  release(): void {
    const { store, name, id } = this
    clearInterval(this.heartbeat)
    store.recordsTransaction(() => {
      if (locksIn(store).get(name)?.id === id) locksIn(store).set(name, undefined)
    })
  }
}

const locksIn = (store: Store) => store.table<Holder>('lock')

function hasHolder(store: Store, name: string): boolean {
  const holder = locksIn(store).get(name)
  return holder !== undefined && isAlive(holder)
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
