/** What the worker does unasked: it takes in what was published elsewhere or from the inbox, and finishes what was cut short or is due. */

import { HandedNotes } from '../../author/content/handed.js'
import { catchUp, hearFromInbox } from '../../author/waiting.js'
import { storage } from '../../base/storage.browser.js'
import { warmUp } from '../../folder/render/warm-up.browser.js'
import { publishDue } from '../desk/due-posts.js'
import { errands, resume } from './errands.js'
import type { Workplace } from './workplace.js'

const EVERY_MS = 20_000
const REFRESH_MS = 60_000
/** The rest of a long catalogue waits this long, unless it is asked for, so that the editor gets the line first. */
const REST_MS = 5000

export class Chores {
  /** What ended the last round, if it failed. */
  failure?: unknown
  private round?: Promise<void>
  private refreshedAt = 0
  private restAt = 0
  private isStopped = false
  private readonly timer = setInterval(() => void this.begin(), EVERY_MS)

  constructor(private readonly place: Workplace) {}

  get isSending(): boolean {
    return (
      this.place.busy === 0 &&
      ([...errands.values()].some(({ hasFailed }) => !hasFailed) || this.place.archive.isAhead)
    )
  }

  /** With `isSeen` she is looking, so the catalogue has to be fresh. */
  begin(isSeen?: 'now' | 'still'): Promise<void> {
    const isStale = isSeen === 'now' || (isSeen && Date.now() - this.refreshedAt > REFRESH_MS)
    if (this.place.busy > 0 || this.isStopped || storage.isReplaced || (isSeen && !isStale))
      return Promise.resolve()
    this.round ??= this.doAll(!!isStale)
      .then(
        () => (this.failure = undefined),
        (error) => (this.failure = error),
      )
      .then(() => storage.save().catch(() => {}))
      .finally(() => (this.round = undefined))
    return this.round
  }

  stop(): void {
    this.isStopped = true
    clearInterval(this.timer)
  }

  private async followInbox(): Promise<void> {
    const { desk, handle, archive, keeper } = this.place
    const isBehind = await hearFromInbox(desk.blog, handle)
    desk.index.doubt()
    if (!isBehind) return
    await Promise.all([archive.refresh(), keeper.freshen()])
    if (this.place.busy > 0) return
    await warmUp()
    await desk.use((blog) => catchUp(blog, handle), {})
    await archive.refresh()
    keeper.soon()
  }

  private async doAll(isStale: boolean): Promise<void> {
    const { desk, handle, archive, keeper } = this.place
    const due = async () =>
      (await desk.index.scheduled(desk.blog, [handle])).filter(({ due }) => due <= desk.blog.clock.now())
    const hasWork = this.isSending || errands.size > 0 || (await due()).length > 0
    if (isStale) this.refreshedAt = Date.now()
    if (!archive.isKnown && !archive.newest) {
      await archive.fetchNewest()
      this.restAt = Date.now() + REST_MS
      setTimeout(() => void this.begin(), REST_MS + 100)
    }
    if (hasWork || (isStale && archive.isKnown)) await archive.refresh()
    else if (Date.now() >= this.restAt) await archive.known()
    if (isStale || new HandedNotes(desk.blog, handle).isExpecting) await this.followInbox()
    if (!hasWork && !this.isSending) return
    // Another device may have changed the post, or taken it back.
    await keeper.freshen()
    if (this.place.busy > 0) return
    for (const [path, errand] of [...errands]) {
      const call = await resume(desk.folderOf(handle), path, errand)
      if (call) await this.place.answer(call.name, call.given, () => {})
      else errands.delete(path)
    }
    if (archive.isAhead) await archive.sendRest()
    for (const { path } of await due()) await archive.fetchFiles(path)
    await publishDue(desk)
    keeper.soon()
  }
}
