import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { startOf } from './convert/export-file.js'
import type { OldBlog } from './convert/model.js'
import type { Platform } from './convert/source.js'
import { blogger } from './platforms/blogger.js'
import { ghost } from './platforms/ghost.js'
import { type GuideBlog, guide } from './platforms/guide.js'
import { medium } from './platforms/medium.js'
import { substack } from './platforms/substack.js'
import { wordpress } from './platforms/wordpress.js'
import { markdownFolder } from './sources/markdown-folder.js'
import { unzip } from './unzip.js'

const site: Platform = ({ path, isFolder, own }) => (isFolder ? markdownFolder(path, own) : undefined)

const EXPORTS: Platform[] = [substack, medium, wordpress, blogger, ghost]

/** Google Takeout has its file four folders down. */
function filesNearTop(dir: string, depth = 0): string[] {
  return readdirSync(dir, { withFileTypes: true })
    .filter(({ name }) => !/^(?:\.|node_modules$|__MACOSX$)/.test(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(dir, entry.name)
      return entry.isFile() ? path : entry.isDirectory() && depth < 5 ? filesNearTop(path, depth + 1) : []
    })
}

/** A zip file often has one folder with everything in it. */
async function unpacked(blog: Blog, file: string): Promise<string> {
  const dir = realpathSync(blog.scratchDir())
  await unzip(file, dir)
  const [only, second] = readdirSync(dir, { withFileTypes: true })
  return only?.isDirectory() && !second ? join(dir, only.name) : dir
}

export async function recognise(blog: Blog, given: string): Promise<OldBlog | GuideBlog> {
  if (!existsSync(given))
    throw new BlogError(`There is nothing at ${given}. Give a folder of Markdown, or an export file.`)
  const isZip = statSync(given).isFile() && startOf(given).startsWith('PK')
  const path = isZip ? await unpacked(blog, given) : realpathSync(given)
  const isFolder = statSync(path).isDirectory()
  let files: string[] | undefined
  const source = {
    path,
    isFolder,
    own: existsSync(blog.dir) ? realpathSync(blog.dir) : blog.dir,
    get files() {
      files ??= isFolder ? filesNearTop(path) : [path]
      return files
    },
  }
  // A site's folder may still have the export that it was made from, and a zipped export a theme's Markdown.
  for (const platform of isZip ? [guide, ...EXPORTS, site] : [guide, site, ...EXPORTS]) {
    const old = await platform(source)
    if (old) return old
  }
  throw new BlogError(
    `${given} is not something that can be imported. Give a folder of Markdown, an export of WordPress, Ghost, Medium, Substack or Blogger, ` +
      "or the folder of Swarm's guide.",
  )
}
