/** Authors whom an import has brought along. They join the index feed when their posts are first published. */
import { disk } from '#base/disk'
import { join } from '#base/paths'
import type { Author } from '../formats/author-list.js'
import { ADMIN } from '../post/names.js'
import type { Blog } from './blog.js'
import { editAuthorList } from './edit-author-list.js'
import { createFile, privateDir, readText } from './files.js'
import type { Session } from './session.js'

export function rememberImported(blog: Blog, author: Author): void {
  createFile(join(privateDir(blog.dir, 'invited'), `${author.handle}.json`), JSON.stringify(author))
}

export async function admitImported(session: Session, only?: string): Promise<void> {
  const { blog, problems } = session
  const dir = join(blog.dir, '.blog', 'invited')
  const files = (blog.keys.has(ADMIN) ? disk.names(dir).sort() : []).filter(
    (file) => !only || file === `${only}.json`,
  )
  if (files.length === 0) return
  await editAuthorList(session, ({ authors, removed }) => {
    for (const file of files) {
      const author: Author = JSON.parse(readText(dir, file) ?? '')
      const holder = [...authors, ...removed].find(
        ({ handle, feedManifest }) => handle === author.handle || feedManifest === author.feedManifest,
      )
      if (!holder) authors.push(author)
      else if (holder.owner !== author.owner) {
        problems.push(
          `"${author.handle}" is on the list of authors with another key, so the imported posts are not on the homepage. Hand them content/${author.handle}/.`,
        )
      }
    }
  })
  if (!session.dryRun) for (const file of files) disk.remove(join(dir, file))
}
