import { lockerOwners, readHead } from '../../admin/arrangements/locker-files.js'
import { unlessFaulty } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import type { Owner } from '../../swarm/chunks/signer.js'
import { Locker } from './locker.js'

const SWEEP_MS = 60_000

/** All the lockers of a host. One is made when its author first asks for it. */
export class Lockers {
  private readonly open = new Map<Owner, Locker>()
  private due = 0

  constructor(private readonly blog: Blog) {}

  of({ owner, handle }: { owner: Owner; handle: string }): Locker {
    const locker = this.open.get(owner) ?? new Locker(this.blog, owner, handle)
    this.open.set(owner, locker)
    return locker
  }

  /** A deleted draft leaves the disk even if its author never comes back. */
  async sweepIfDue(): Promise<void> {
    const { dir, clock } = this.blog
    if (clock.now() < this.due) return
    this.due = clock.now() + SWEEP_MS
    for (const owner of lockerOwners(dir)) {
      const head = unlessFaulty(() => readHead(dir, owner))
      if (head) await this.of({ owner, handle: head.handle }).sweep()
    }
  }
}
