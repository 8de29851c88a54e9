import type { Session } from '../../folder/session.js'
import type { OwnFeed } from '../../swarm/feeds/feed-writer.js'
import { ContentFolder } from '../content/content-folder.js'
import { SyncState } from '../sync/sync-state.js'

/** One author on this machine, during one session: their feed, their files, and what was last seen of each post. */
export interface Workspace {
  session: Session
  feed: OwnFeed
  folder: ContentFolder
  state: SyncState
}

export const workspaceOf = (session: Session, feed: OwnFeed): Workspace => ({
  session,
  feed,
  folder: new ContentFolder(session.blog, feed.name),
  state: new SyncState(session.blog, feed.name),
})
