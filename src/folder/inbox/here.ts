/** The inbox for an author whose key is in the admin's folder, as `#folder/inbox/here`. A browser never has that. */

import type { Ask, OwnName } from '../../formats/inbox/calls.js'
import type { Blog } from '../blog.js'

export type InboxOfAdmin = (blog: Blog, handle: string) => Promise<Ask<OwnName> | undefined>
