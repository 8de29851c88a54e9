import type { Blog } from '../../folder/blog.js'
import { InboxError } from '../../folder/inbox/tray.js'
import type { Index } from '../../folder/inbox/whereabouts.js'
import { adminFeeds } from '../../folder/own-feeds.js'
import type { Author } from '../../formats/author-list.js'
import { readHomeState } from '../../formats/homepage.js'
import type { Owner } from '../../swarm/chunks/signer.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'

/** Whoever asks the inbox for something. */
export interface Asker {
  owner: Owner
  /** `undefined` for the admin. */
  handle?: string
  /** The admin is one too. */
  isEditor: boolean
  /** The authors whom they speak for. */
  handles: string[]
}

export interface Deciding {
  blog: Blog
  asker: Asker
  index(): Promise<Index>
}

export const adminAsking = (blog: Blog, handles: string[] = []): Asker => ({
  owner: adminFeeds(blog).home.owner,
  isEditor: true,
  handles,
})

/** A frozen key may be a thief's. */
export function authorAsking({ owner, handle, role, frozenAt }: Author): Asker {
  if (frozenAt !== undefined)
    throw new InboxError(403, 'The admin has frozen your feed, so you can decide nothing for now.')
  return { owner, handle, isEditor: role === 'editor', handles: [handle] }
}

export function requireEditor({ isEditor }: Asker, what: string): void {
  if (!isEditor) throw new InboxError(403, `Only the admin and editors can ${what}. Ask one of them.`)
}

export const notThere = (id: string) =>
  new InboxError(
    410,
    `The inbox has no item "${id}" for you. It has been decided, changed or taken back, or the id is mistyped.`,
  )

export const noSuchPost = (handle: string, slug: string) =>
  new InboxError(410, `The blog has no post ${handle}/${slug}. Check the name.`)

/** An author as the homepage shows them. The admin goes by the blog's name. */
export async function profileOn(blog: Blog, handle?: string) {
  const root = new FeedLog(blog.store, adminFeeds(blog).home).head()?.root
  const state = handle === undefined ? undefined : await readHomeState(blog.swarm(), root)
  return (
    state?.authors.find(({ person }) => person.handle === handle)?.person ?? {
      name: handle ?? blog.config.title,
    }
  )
}
