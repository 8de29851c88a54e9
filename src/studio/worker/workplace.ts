/** All that the worker has for a writer who is signed in. */

import { HostRefusal } from '../../folder/hosted/host-fetch.js'
import type { SponsoredNode } from '../../folder/hosted/sponsored-node.js'
import { authorFeed } from '../../folder/own-feeds.js'
import { Whoami } from '../../formats/locker.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { answerCall } from '../calls/answer.js'
import type { Call, Said } from '../calls/call.js'
import { Desk } from '../desk/desk.js'
import { Previews } from '../desk/previews.js'
import { Teller } from '../desk/telling.js'
import type { Safety } from '../messages.js'
import { Archive } from './archive.js'
import { postsOf } from './belongings.js'
import { Chores } from './chores.js'
import { Keeper } from './keeper.js'
import { Locker } from './locker.js'
import { FOLDER, forgetOldMarks } from './marks.js'
import { callsAt } from './own-calls.js'
import { Sync } from './sync.js'
import { followSettings } from './way-in.js'

const isOffline = (error: unknown) =>
  error instanceof HostRefusal ? [0, 408].includes(error.status) : isFault(error, 'unreachable')

export class Workplace {
  readonly desk = new Desk(FOLDER)
  readonly archive: Archive
  readonly keeper: Keeper
  /** How many calls are publishing. */
  busy = 0
  /** As the host has it, for until her profile has come. */
  name?: string
  /** Resolves when the blog's have been taken over, or that has failed. */
  settings?: Promise<void>
  private readonly previews = new Previews(this.desk)
  private readonly calls: Record<string, Call> = callsAt(this)
  private readonly sync: Sync
  private readonly chores: Chores

  constructor(readonly handle: string) {
    const { desk } = this
    const locker = new Locker(() => this.host, this.signer)
    this.archive = new Archive(desk, handle)
    this.sync = new Sync(() => this.folder, locker, this.archive)
    this.keeper = new Keeper(desk, this.sync)
    this.chores = new Chores(this)
  }

  get folder() {
    return this.desk.folderOf(this.handle)
  }

  private get host() {
    return (this.desk.blog.node as SponsoredNode).host
  }

  get signer() {
    return authorFeed(this.desk.blog, this.handle).signer
  }

  /** Returns at once. The page can list and open what is on the device meanwhile. */
  start(): void {
    const follow = async () => {
      const who = await this.host.json('whoami', {}, Whoami)
      this.name = who.name
      followSettings(this.desk.blog, who)
    }
    this.settings = follow().catch(() => {})
    const tidy = async () => {
      await Promise.all([this.keeper.now(), this.chores.begin('now')])
      if (this.keeper.failure || this.chores.failure || this.busy > 0) return
      await this.archive.tidy(await this.sync.texts())
      forgetOldMarks()
    }
    tidy().catch(console.error)
  }

  answer(name: string, given: unknown, say: (said: Said) => void): Promise<void> {
    const { desk, previews } = this
    return answerCall(this.calls, name, given, { desk, previews, log: console.error }, say)
  }

  async safety(now = false): Promise<Safety> {
    const { keeper, chores, sync, archive } = this
    void chores.begin(now ? 'now' : 'still')
    if (now) sync.outgoing.hope()
    if (now) await keeper.now()
    else keeper.look()
    const isFetching = !archive.isKnown || !sync.isKnown
    const unsafe = postsOf(this.folder, await sync.unsafe())
    const failure =
      keeper.failure ??
      (unsafe.length > 0 ? sync.outgoing.refusal : undefined) ??
      (chores.isSending || isFetching ? chores.failure : undefined)
    return {
      unsafe,
      trouble: failure
        ? { kind: isOffline(failure) ? 'offline' : 'refused', message: new Teller(this.desk).error(failure) }
        : undefined,
      isSending: chores.isSending,
      isFetching,
    }
  }

  /** Before the folder is erased, which must not reach the locker as her deleting everything. */
  stop(): void {
    this.keeper.stop()
    this.chores.stop()
  }
}
