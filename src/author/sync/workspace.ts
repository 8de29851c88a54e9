import type { Session } from '../../folder/session.js'
import type { Feed } from '../../swarm/feeds/feed.js'
import { ContentFolder } from '../content/content-folder.js'
import { SyncState } from '../content/sync-state.js'

/** One author on this machine, during one session: their feed, their files, and what was last seen of each post. */
export interface Workspace<F extends Feed = Feed> {
  session: Session
  feed: F
  folder: ContentFolder
  state: SyncState
}

export const workspaceOf = <F extends Feed>(session: Session, feed: F, handle: string): Workspace<F> => ({
  session,
  feed,
  folder: new ContentFolder(session.blog, handle),
  state: new SyncState(session.blog, handle),
})
