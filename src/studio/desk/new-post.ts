/*
 * A file's name is public, and is the post's address. So a new post has a name that says nothing, which the page makes
 * up, and gets that of its title only as it is published.
 */

import type { ContentFolder } from '../../author/content/content-folder.js'
import { localVersions } from '../../author/look/local-plan.js'
import { BlogError } from '../../base/errors.js'
import { slugify } from '../../post/names.js'
import { pathKey } from '../../post/paths.js'
import { isUnnamed, toDocument } from './document.js'
import { create, isThere } from './files/disk.js'
import { whereNow } from './files/record.js'
import { leaveFor } from './replacing.js'

/** The path that it is published under. */
export async function finalPath(folder: ContentFolder, path: string): Promise<string> {
  const entries = isUnnamed(path) && [...(await localVersions(folder)).live.values()]
  if (!entries || entries.some((entry) => entry.path === path)) return path
  // Another tab may have named it meanwhile.
  if (whereNow(folder, path) !== path) return whereNow(folder, path)
  const { fields } = toDocument(folder.readPost(path).source.text, folder.blog.config.timezone)
  if (!fields?.title) throw new BlogError('The post has no title yet. Give it one first.')
  const wanted = slugify(fields.slug || fields.title).replace(/^_+/, '') || 'post'
  const slugs = new Set(entries.map(({ slug }) => slug))
  // A published post keeps its path although its file is not here.
  const stems = new Set(entries.map((entry) => pathKey(entry.path.replace(/\/.*|\.\w+$/, ''))))
  for (let number = 1; ; number++) {
    const name = number === 1 ? wanted : `${wanted}-${number}`
    const isTaken = ['', '.md', '.markdown', '.MD'].some((end) => isThere(folder, name + end))
    if (!isTaken && !slugs.has(name) && !stems.has(pathKey(name))) return `${name}.md`
  }
}

export async function giveName(folder: ContentFolder, path: string): Promise<string> {
  const named = await finalPath(folder, path)
  if (named === path || whereNow(folder, path) !== path) return whereNow(folder, path)
  if (!create(folder, named, folder.readBytes(path))) return giveName(folder, path)
  leaveFor(folder, path, named)
  return named
}
