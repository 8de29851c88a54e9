/** Pictures and other files that are put into a post, and the pictures that the editor shows in place. */

import { measureImage } from '#author/content/images'
import { type Bytes, sameBytes, stringOf } from '#base/bytes'
import { disk } from '#base/disk'
import { join, posix } from '#base/paths'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { References } from '../../author/content/references.js'
import { localVersions } from '../../author/look/local-plan.js'
import { scaledDown } from '../../author/photos.js'
import { BlogError } from '../../base/errors.js'
import { createFile, sizeOf } from '../../folder/files.js'
import { contentTypeOf, extensionOf, isImage, SCALED } from '../../post/content-types.js'
import { LIMITS } from '../../post/limits.js'
import { encodePath, isMarkdown, slugify } from '../../post/names.js'
import { pathKey } from '../../post/paths.js'
import { isIndexFile } from '../../post/source/file-name.js'

/** By their first bytes, since a pasted picture has no name to go by. */
const KINDS: [extension: string, start: RegExp][] = [
  ['png', /^\x89PNG/],
  ['jpg', /^\xff\xd8\xff/],
  ['gif', /^GIF8/],
  ['webp', /^RIFF.{4}WEBP/s],
  ['avif', /^.{4}ftypavi/s],
  ['heic', /^.{4}ftyp(?:hei|hev|mif)/s],
  ['svg', /^(?:\xef\xbb\xbf)?\s*(?:<\?xml|<svg)/],
]

const stemOf = (name: string) => name.replace(/\.\w*$/, '') || 'picture'

async function addOriginal(folder: ContentFolder, from: string, name: string, bytes: Bytes): Promise<string> {
  const [extension] = KINDS.find(([, start]) => start.test(stringOf(bytes, 'latin1', 0, 200))) ?? []
  if (!extension)
    throw new BlogError(
      'That is not a picture that can be shown. Use PNG, JPEG, GIF, WebP, AVIF, HEIC or SVG.',
    )
  return store(folder, from, stemOf(name), extension, bytes)
}

/** A large photo is scaled down. One that cannot be is stored as it is, and publishing says what is wrong with it. */
export async function addPicture(
  folder: ContentFolder,
  from: string,
  name: string,
  bytes: Bytes,
): Promise<string> {
  const scaled = await scaledDown(bytes).catch(() => undefined)
  return scaled
    ? store(folder, from, stemOf(name), SCALED, scaled.bytes)
    : addOriginal(folder, from, name, bytes)
}

/** A file that readers download. Markdown gets another ending, or it would be a post. */
function addAttachment(folder: ContentFolder, from: string, name: string, bytes: Bytes): Promise<string> {
  const [, stem = '', ending = 'bin'] = /^(.*?)(?:\.((?:tar\.)?[a-z\d]{1,10}))?$/is.exec(name) ?? []
  return store(folder, from, stem || 'file', ending.toLowerCase() + (isMarkdown(name) ? '.txt' : ''), bytes)
}

/** Each stores a file for the post at `from`, and returns the link to it. The same file is stored once. */
export const UPLOADS = { picture: addPicture, original: addOriginal, attachment: addAttachment }
export type UploadKind = keyof typeof UPLOADS

async function store(
  folder: ContentFolder,
  from: string,
  name: string,
  extension: string,
  bytes: Bytes,
): Promise<string> {
  const dir = isIndexFile(from) ? posix.dirname(from) : 'media'
  if (!folder.isInside(dir))
    throw new BlogError(`${folder.shown(dir)} leads outside content/. Make it an ordinary folder.`)
  const stem = slugify(name.slice(0, 60)).replace(/^_+/, '') || 'file'
  // A sparse folder may lack a file that has the name already.
  const published = folder.blog.isSparse ? (await localVersions(folder)).latest.published : []
  const taken = new Set(published.flatMap(({ files = [] }) => files.map(({ path }) => pathKey(path))))
  for (let number = 1; ; number++) {
    const path = `${dir}/${stem}${number > 1 ? `-${number}` : ''}.${extension}`
    const file = join(folder.dir, path)
    if (taken.has(pathKey(path)) && !disk.exists(file)) continue
    if (
      createFile(file, bytes) ||
      (disk.ownFactsOf(file)?.kind === 'file' && sameBytes(disk.read(file), bytes))
    )
      return encodePath(posix.relative(posix.dirname(from), path))
  }
}

/** What a picture's link in the post at `from` leads to, in a form that a browser shows and never runs. */
export async function pictureAt(
  folder: ContentFolder,
  from: string,
  href: string,
): Promise<{ type: string; bytes: Bytes } | undefined> {
  const { file } = new References(folder, { remoteImages: false }).resolve(
    { tag: 'img', href },
    from,
    () => true,
  )
  if (!file || !isImage(file) || sizeOf(join(folder.dir, file)) > LIMITS.photoBytes) return undefined
  const [type, bytes] = [contentTypeOf(file), disk.read(join(folder.dir, file))]
  if (type.startsWith('image/')) return { type, bytes }
  const drawn = await measureImage(bytes, {
    widths: [1200],
    shownAsItIs: false,
    isVector: extensionOf(file) === 'svg',
  }).catch(() => undefined)
  return drawn?.copies[0] && { type: 'image/webp', bytes: drawn.copies[0].bytes }
}
