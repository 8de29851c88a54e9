import { join } from '#base/paths'
import { ContentFolder } from '../../author/content/content-folder.js'
import { BlogError } from '../../base/errors.js'
import { Blog, type BlogOptions, type Surroundings, withBlog } from '../../folder/blog.js'
import { stampOf } from '../../folder/files.js'
import { findBlogDir } from '../../folder/find-blog.js'
import { localAuthors } from '../../folder/own-feeds.js'
import { CONFIG_FILE } from '../../formats/config.js'
import { ADMIN, PAGES } from '../../post/names.js'
import { Colleagues } from './colleagues.js'
import { mayOpen } from './files/disk.js'
import { whereNow } from './files/record.js'
import { PostIndex } from './post-index.js'

export type DeskOptions = BlogOptions & Surroundings

/** The folder that the studio has open. It may become a blog, and change its settings and keys, while it is. */
export class Desk {
  readonly dir: string
  readonly index = new PostIndex()
  readonly colleagues = new Colleagues()
  private readonly opened: { stamp: string; blog: Blog }[] = []

  constructor(private readonly options: DeskOptions) {
    this.dir = findBlogDir(options.dir, 'restore')
  }

  /** For looking. It stays open, since a preview may still be read from it. */
  get blog(): Blog {
    const stamp = [CONFIG_FILE, '.env', '.blog/keys'].map((name) => stampOf(join(this.dir, name))).join()
    let [latest] = this.opened
    if (latest?.stamp !== stamp) {
      latest = { stamp, blog: new Blog({ ...this.options, dir: this.dir, reporter: {} }, 'create') }
      this.opened.unshift(latest)
    }
    if (latest.blog.existed) latest.blog.store.refresh()
    return latest.blog
  }

  /** For a command's use case, which gets the folder opened anew, as on the command line. */
  use<T>(work: (blog: Blog) => Promise<T>, more: Partial<DeskOptions>): Promise<T> {
    return withBlog({ ...this.options, dir: this.dir, ...more }, work, 'create').finally(() =>
      this.index.doubt(),
    )
  }

  /** Whose posts can be written here. */
  get handles(): string[] {
    const { blog } = this
    return blog.existed ? [...localAuthors(blog), ...(blog.keys.has(ADMIN) ? [PAGES] : [])] : []
  }

  folderOf(handle: string): ContentFolder {
    if (!this.handles.includes(handle))
      throw new Forbidden(`The key of "${handle.slice(0, 40)}" is not here.`)
    return new ContentFolder(this.blog, handle)
  }

  /** The one check on every path that the page names. */
  folderFor(handle: string, path: string): ContentFolder {
    const folder = this.folderOf(handle)
    if (!mayOpen(folder, path)) throw new Forbidden('The studio opens only Markdown files inside content/.')
    return folder
  }

  /** The post that a page means, which another tab may have renamed. */
  postAt({ handle, path }: { handle: string; path: string }): { folder: ContentFolder; path: string } {
    const folder = this.folderFor(handle, path)
    return { folder, path: whereNow(folder, path) }
  }

  async close(): Promise<void> {
    await this.colleagues.close()
    for (const { blog } of this.opened.splice(0)) await blog.close()
  }
}

export class Forbidden extends BlogError {}
