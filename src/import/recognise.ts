import { existsSync, realpathSync, statSync } from 'node:fs'
import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import type { OldBlog } from './convert/model.js'
import { startOf } from './platforms/export-file.js'
import { type GuideBlog, guideBlog, isGuideFolder } from './platforms/guide.js'
import { markdownFolder } from './sources/markdown-folder.js'

export async function recognise(blog: Blog, given: string): Promise<OldBlog | GuideBlog> {
  if (!existsSync(given))
    throw new BlogError(`There is nothing at ${given}. Give a folder of Markdown, or an export file.`)
  const path = realpathSync(given)
  const isFolder = statSync(path).isDirectory()
  if (isFolder && isGuideFolder(path)) return guideBlog(path)
  const start = isFolder ? '' : startOf(path)
  if (/<rss[\s\S]*wordpress\.org\/export/.test(start))
    return (await import('./platforms/wordpress.js')).wordpress(path)
  if (/^\s*\{/.test(start)) return (await import('./platforms/ghost.js')).ghost(path)
  const folder = isFolder
    ? markdownFolder(path, existsSync(blog.dir) ? realpathSync(blog.dir) : blog.dir)
    : undefined
  if (folder) return folder
  throw new BlogError(
    `${given} is not something that can be imported. Give a folder of Markdown, a WordPress export (.xml), a Ghost export (.json), ` +
      `or the folder of Swarm's guide${start.startsWith('PK') ? '. Unpack a .zip first' : ''}.`,
  )
}
