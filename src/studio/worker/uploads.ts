import { asBytes } from '#base/bytes'
import { sha256Hex } from '#base/crypto'
import { publishedForm } from '../../author/content/attachments.js'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { BlogError } from '../../base/errors.js'
import { LIMITS } from '../../post/limits.js'
import { paddingOf } from '../../post/sniffing.js'
import { UPLOADS, type UploadKind } from '../desk/pictures.js'

/**
 * A photo loses its location here, since the locker gets the file itself. Its name gets a mark of its content, since
 * phones call them all "image.jpg", and this device cannot see the names that another has just used.
 */
export async function upload(
  folder: ContentFolder,
  given: { path: string; kind: UploadKind; name: string; file: Blob },
): Promise<string> {
  if (given.file.size > LIMITS.photoBytes)
    throw new BlogError('That is too large. Make it smaller, and try again.')
  const form = publishedForm(given.name, asBytes(new Uint8Array(await given.file.arrayBuffer())))
  const bytes = form.subarray(paddingOf(form))
  const [, stem = '', ending = ''] = /^(.*?)(\.(?:tar\.)?[a-z\d]{1,10})?$/is.exec(given.name) ?? []
  const name = `${[...stem].slice(0, 24).join('')}-${sha256Hex(bytes).slice(0, 6)}${ending}`
  return UPLOADS[given.kind](folder, given.path, name, bytes)
}
