import { join } from 'node:path'
import { ContentFolder } from '../author/content/content-folder.js'
import type { Blog } from '../folder/blog.js'
import { readIfThere } from '../folder/files.js'
import { digest, isHandle, isSlug, PAGES, slugify } from '../post/names.js'
import { isReservedName } from '../site/paths.js'
import { detach, type OldPost } from './convert/model.js'
import type { Place } from './relink.js'

/** Gives each post a file of its own. One that an earlier import wrote keeps the file that it has now. */
export class Places {
  private readonly earlier = new Map<string, Place>()
  private readonly taken = new Set<string>()

  constructor(blog: Blog) {
    for (const handle of blog.contentFolders().filter(isHandle)) {
      const folder = new ContentFolder(blog, handle)
      for (const path of folder.posts()) {
        const source = folder.tryPost(path)?.source
        const mark = /^imported: "?(\w+)/m.exec(
          source?.text ?? String(readIfThere(join(folder.dir, path))),
        )?.[1]
        const slug = detach(source?.slug ?? path.replace(/\.\w+$/, ''))
        for (const name of [slug, path.replace(/\.\w+$|\/.*/, '')])
          this.taken.add(`${handle}/${name}`.toLowerCase())
        if (mark) this.earlier.set(detach(mark), { handle, slug, path })
      }
    }
  }

  existing(post: OldPost): Place | undefined {
    const marks = [markOf(post), ...(post.earlierIds ?? []).map((id) => `i${digest(id, 15)}`)]
    return marks.map((mark) => this.earlier.get(mark)).find(Boolean)
  }

  assign(handle: string, written: string): Place {
    const wanted = detach(
      isSlug(written) && written === written.toLowerCase() && !written.startsWith('_')
        ? written
        : slugify(written),
    )
    const isFree = (slug: string) =>
      !this.taken.has(`${handle}/${slug}`) && slug !== 'index' && !(handle === PAGES && isReservedName(slug))
    let slug = wanted
    for (let n = 2; !isFree(slug); n++) slug = `${wanted}-${n}`
    this.taken.add(`${handle}/${slug}`)
    return { handle, slug, path: `${slug}.md` }
  }
}

/** Two sites may have a file of one name, so for files the date counts too. */
export const markOf = (post: OldPost) => `i${digest(`${post.id} ${post.file ? post.date : ''}`, 15)}`
