import type { Update } from '../../swarm/feeds/feed.js'
import { cacheNames, siteUrl } from './blog.js'
import { NO_NOTES, type Notes, recallNotes, recallUpdate, rememberNotes, rememberUpdate } from './memory.js'
import { fetchUpdate, lookUp, newestAbove } from './updates.js'

const LOOK_EVERY_MS = 15_000
/** A node that finds nothing as quickly as this, as `blog serve` does, is asked before every page. */
const CHEAP_MS = 100
const RECENT_MS = 30_000
const LONG_AGO_MS = 600_000
/** The longest that a page waits for a look. A newer version is found long before a miss ends. */
const PATIENCE_MS = { reloadAgain: 1000, visit: 2000, reload: 5000 }

/** Bee answers for a missing file with the 404 page, and status 200. `undefined` if the version cannot be read. */
async function hasWorker({ root }: Update): Promise<boolean | undefined> {
  const answer = await fetch(`${siteUrl(root)}sw.js`, {
    method: 'HEAD',
    cache: 'no-store',
    redirect: 'manual',
  })
  return answer.ok ? /javascript/.test(answer.headers.get('content-type') ?? '') : undefined
}

/** Follows the homepage's feed, and only forwards. */
export class Follower {
  isRetired = false
  private startedAt = 0

  private constructor(
    private readonly registration: ServiceWorkerRegistration,
    public held: Update | undefined,
    private readonly notes: Notes,
  ) {}

  static async recall(registration: ServiceWorkerRegistration): Promise<Follower> {
    const [held, notes] = await Promise.all([
      recallUpdate().catch(() => undefined),
      recallNotes().catch(() => ({ ...NO_NOTES })),
    ])
    return new Follower(registration, held, notes)
  }

  /** The version to answer from. With none, requests go through the feed. */
  get root(): string | undefined {
    return this.notes.hasRoutes ? this.held?.root : undefined
  }

  /** How long a page should wait for a look. `undefined` if none is due. */
  patienceFor(isReload: boolean): number | undefined {
    const { lookedAt, missesMs } = this.notes
    // A clock may have been set back.
    const since = (time: number) => Math.abs(Date.now() - time)
    const isDue = since(Math.max(lookedAt, this.startedAt)) > LOOK_EVERY_MS
    if (!this.root) return isDue ? 0 : undefined
    if (missesMs.some((ms) => ms < CHEAP_MS)) return isReload ? PATIENCE_MS.reload : PATIENCE_MS.visit
    if (isReload) return since(lookedAt) < RECENT_MS ? PATIENCE_MS.reloadAgain : PATIENCE_MS.reload
    if (!isDue) return undefined
    return since(lookedAt) > LONG_AGO_MS ? PATIENCE_MS.visit : 0
  }

  /** Throws if the node cannot be reached. */
  async look(): Promise<void> {
    const lookedAt = Date.now()
    this.startedAt = lookedAt
    const newest = await (this.held && this.root ? this.follow(this.held) : this.find())
    const isThere = newest && (await hasWorker(newest))
    if (newest && isThere === false && newest.index >= (this.held?.index ?? 0)) return this.retire()
    if (newest && isThere) await this.hold(newest)
    Object.assign(this.notes, { lookedAt, hasRoutes: isThere === true })
    if (!this.isRetired) await rememberNotes(this.notes)
  }

  /** The node is asked for the held update as well: a gateway that has closed the route would seem to have nothing new. */
  private async follow(held: Update): Promise<Update | undefined> {
    const onHit = async (update: Update) => (await hasWorker(update)) && this.hold(update)
    const [newer, same] = await Promise.all([
      newestAbove(held.index, { onHit, onMiss: this.noteMiss }),
      fetchUpdate(held.index),
    ])
    return newer ?? same
  }

  /** Nothing is held on the way, since the reader may have seen a later version through the feed. */
  private async find(): Promise<Update | undefined> {
    const first = await fetchUpdate(0)
    if (!first) return undefined
    const named = await fetchUpdate(Math.max((await lookUp()) ?? 0, this.held?.index ?? 0))
    const start = named ?? this.held ?? first
    return (await newestAbove(start.index, { onMiss: this.noteMiss })) ?? start
  }

  private readonly noteMiss = (ms: number): void => {
    this.notes.missesMs = [ms, ...this.notes.missesMs].slice(0, 4)
  }

  private async hold(update: Update): Promise<void> {
    if (this.isRetired || update.index <= (this.held?.index ?? -1)) return
    this.held = update
    await rememberUpdate(update)
  }

  /** A browser keeps a worker whose file has gone, so the worker has to leave by itself. */
  private async retire(): Promise<void> {
    this.isRetired = true
    this.held = undefined
    for (const name of await cacheNames()) await caches.delete(name)
    // Not waited for: while the worker is being installed, this waits for the end of that.
    void this.registration.unregister()
  }
}
