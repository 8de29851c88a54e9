import { publishing } from '../../author/publishing.js'
import { BlogError } from '../../base/errors.js'
import { editArrangements } from '../../folder/arrangements.js'
import type { Blog } from '../../folder/blog.js'
import { editAuthorList } from '../../folder/edit-author-list.js'
import { choose } from '../../formats/arrangements.js'
import { type Author, authorNamed } from '../../formats/author-list.js'
import { keepAuthors } from './keep.js'
import { feedsOfAuthor, isWrittenHere } from './kept-feeds.js'

/** Has the blog's batch keep an author's feeds from now on, or no longer. */
export function setKept(blog: Blog, handle: string, kept: boolean) {
  return publishing(blog, async (session) => {
    let author: Author | undefined
    await editAuthorList(session, (list) => {
      author = authorNamed(list, handle)
      if (isWrittenHere(blog, author))
        throw new BlogError(
          `The key of ${handle} is in this folder, so the batch keeps their feeds in any case.`,
        )
      editArrangements(blog, (arrangements) => choose(arrangements.kept, handle, kept, blog.clock.now()))
    })
    await keepAuthors(session, { only: handle })
    if (kept && author && (await feedsOfAuthor(session.swarm, author, false)).length === 0)
      session.report({ kind: 'keptInPart', values: { handle, feed: handle } })
    return { handle, kept }
  })
}
