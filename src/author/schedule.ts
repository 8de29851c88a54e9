import type { Bytes } from '#base/bytes'
import { disk } from '#base/disk'
import { join } from '#base/paths'
import type { Blog } from '../folder/blog.js'
import { authorFeed, localAuthors } from '../folder/own-feeds.js'
import type { Step } from '../plan/step.js'
import { say } from '../problems/problem.js'
import { ContentFolder } from './content/content-folder.js'
import type { Memo } from './look/glance.js'
import { localPlan } from './look/local-plan.js'
import { publishFile } from './publish-one.js'
import { publishing } from './publishing.js'
import { applyPlan } from './site/apply.js'
import { openAuthorSite } from './site/open-site.js'

export const savedAt = (folder: ContentFolder, path: string): number =>
  disk.factsOf(join(folder.dir, path))?.savedAt ?? 0

/**
 * When a new post goes out from this machine by itself: at its date, if its file was saved before then. Any other may be
 * half written. One that is in the inbox goes out from there.
 */
export function scheduledFor(
  folder: ContentFolder,
  { action, hold, entry, file, due, handed }: Step,
): number | undefined {
  if (
    entry ||
    handed ||
    !file ||
    !due ||
    (action !== 'publish' && action !== 'handIn' && hold?.kind !== 'scheduled')
  )
    return undefined
  return Date.parse(due) > savedAt(folder, file.path) ? Date.parse(due) : undefined
}

/** Unlike a file that its writer names, one that has been edited meanwhile stays here. */
export const publishScheduled = (blog: Blog, handle: string, only: string[]) =>
  publishing(blog, async (session) =>
    (await applyPlan(await openAuthorSite(session, authorFeed(blog, handle)), { only })).publish(),
  )

/** The dry run of publishing a file with these bytes, on the blog's clock as it will be at `due`. */
export async function rehearse(blog: Blog, handle: string, path: string, bytes: Bytes, due?: string) {
  const { clock } = blog
  if (due) blog.clock = { ...clock, now: () => Math.max(clock.now(), Date.parse(due)) }
  try {
    return await publishFile(blog, handle, path, bytes)
  } finally {
    blog.clock = clock
  }
}

/** The scheduled posts of authors whose keys are here. */
export class Schedule {
  private readonly memo: Memo = new Map()
  /** A file that has failed is not tried again until it is saved. */
  private readonly tried = new Map<string, number>()

  constructor(private readonly blog: Blog) {}

  /** Publishes what is due, and returns when the next post is. */
  async publishDue(): Promise<number> {
    const { blog, memo, tried } = this
    let next = Number.POSITIVE_INFINITY
    for (const handle of localAuthors(blog)) {
      const folder = new ContentFolder(blog, handle)
      const only: string[] = []
      for (const step of await localPlan(folder, { memo })) {
        const [at, path = ''] = [scheduledFor(folder, step), step.file?.path]
        if (at !== undefined && step.hold) next = Math.min(next, at)
        else if (at !== undefined && tried.get(folder.shown(path)) !== savedAt(folder, path)) only.push(path)
      }
      if (only.length === 0) continue
      const { problems } = await publishScheduled(blog, handle, only)
      for (const problem of problems) blog.reporter.warn(say(problem))
      for (const path of only) tried.set(folder.shown(path), savedAt(folder, path))
    }
    return next
  }
}
