/** The picture that other sites show with a link to a post. Many of them take only JPEG and PNG. */

import type { Attachment } from '../../formats/entry.js'
import { contentTypeOf } from '../../post/content-types.js'

export const suitsPreviews = (name: string): boolean => /^image\/(?:jpeg|png)$/.test(contentTypeOf(name))

/** `pictures` are the cover and then those of the text. A post from an earlier release has no copies for this. */
export const previewAmong = (pictures: (Attachment | undefined)[]): string | undefined =>
  pictures.map((file) => file?.preview?.name ?? file?.name).find((name) => name && suitsPreviews(name))
