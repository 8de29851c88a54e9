import { statSync } from 'node:fs'
import { join } from 'node:path'
import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { authorFeed, localAuthors } from '../folder/own-feeds.js'
import { SwarmError } from '../swarm/chunks/errors.js'
import { ContentFolder } from './content/content-folder.js'
import { publishing } from './publishing.js'
import { openAuthorSite } from './site/open-site.js'
import { Reconciler } from './site/reconcile.js'
import { SyncState } from './sync/sync-state.js'

/**
 * The scheduled posts of authors whose keys are here. A post counts as scheduled if its file was saved before its
 * date. Nothing else in content/ is published: it may be half written.
 */
export class Schedule {
  /** For each file: when it was saved, and when it falls due if it is scheduled and has not been dealt with. */
  private files = new Map<string, { saved: number; due?: number }>()

  constructor(private readonly blog: Blog) {}

  /** Publishes what is due, and returns when the next post is. */
  async publishDue(): Promise<number> {
    const { blog } = this
    const files: typeof this.files = new Map()
    for (const handle of localAuthors(blog)) {
      const folder = new ContentFolder(blog, handle)
      for (const path of folder.posts()) {
        const saved = statSync(join(folder.dir, path), { throwIfNoEntry: false })?.mtimeMs ?? 0
        const known = this.files.get(folder.shown(path))
        const file = known?.saved === saved ? known : { saved, due: this.dueOf(folder, path, saved) }
        files.set(folder.shown(path), file)
        if (file.due === undefined || file.due > blog.clock.now()) continue
        await this.publish(handle, path)
        file.due = undefined
      }
    }
    this.files = files
    return [...files.values()].reduce((next, { due = next }) => Math.min(next, due), Number.POSITIVE_INFINITY)
  }

  private dueOf(folder: ContentFolder, path: string, saved: number): number | undefined {
    const source = folder.tryPost(path)?.source
    const due = source?.due && !source.hold ? Date.parse(source.due.date) : 0
    return source && due > saved && !new SyncState(this.blog, folder.handle).get(source.slug)
      ? due
      : undefined
  }

  private async publish(handle: string, path: string): Promise<void> {
    const { blog } = this
    await publishing(blog, async (session) => {
      const site = await openAuthorSite(session, authorFeed(blog, handle))
      try {
        await new Reconciler(site, await site.all()).take(path)
      } catch (error) {
        if (!(error instanceof BlogError) || error instanceof SwarmError) throw error
        blog.reporter.warn(error.message)
      }
      return site.publish()
    })
  }
}
