/** What an admin's folder adds to a writer's calls, as `#studio/desk/admin`. A browser never has the admin's key. */

import type { Blog } from '../../folder/blog.js'
import type { Decider } from '../../folder/inbox/line.js'
import type { SiteDesign } from '../../folder/site-edit.js'
import type { Remark } from '../../problems/problem.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'

export interface Admin {
  buildHomepage(blog: Blog): Promise<{ problems: Remark[] }>
  inbox(blog: Blog): Promise<Decider>
  /** The homepage's settings with its pictures and font, as a page shows them. */
  design(blog: Blog, address: Address, source: ChunkSource): Promise<SiteDesign>
  /** Whether the list of authors lets a post onto the homepage. */
  admits(blog: Blog, handle: string, slug: string): Promise<boolean>
}

/** `undefined` for a folder without the admin's key. */
export type AdminIn = (blog: Blog) => Admin | undefined
