/** What the user has given to import, and what a platform does with it. */

import type { OldBlog } from './model.js'

export interface Source {
  /** A file or a folder. A zip file has been unpacked by now. */
  path: string
  isFolder: boolean
  /** The file itself, or those near the top of the folder. */
  files: string[]
  /** The folder of the blog that is imported into. */
  own: string
}

/** Returns nothing for a source that is not its own. */
export type Platform = (source: Source) => OldBlog | undefined | Promise<OldBlog | undefined>
