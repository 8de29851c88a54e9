/** The picture that other sites show with a link to a post. Many of them take only JPEG and PNG. */

import type { Attachment } from '../../formats/entry.js'
import { contentTypeOf } from '../../post/content-types.js'

export const suitsPreviews = (name: string): boolean => /^image\/(?:jpeg|png)$/.test(contentTypeOf(name))

/** Other sites pass over a picture that is narrower, or a file that is larger. */
export const PREVIEW_LIMITS = { width: 200, bytes: 5e6 }

/** Of the pictures in a text, an icon counts only if there is nothing else. */
export const bestFirst = (pictures: (Attachment | undefined)[]): Attachment[] =>
  pictures.flatMap((file) => (file?.width ? file : [])).sort((a, b) => Number(isIcon(a)) - Number(isIcon(b)))

const isIcon = ({ name, width = 0 }: Attachment) => width < PREVIEW_LIMITS.width && !/\.svg$/i.test(name)

/** A post from an earlier release has no copies for this. */
export const previewAmong = (cover: Attachment | undefined, pictures: (Attachment | undefined)[]) =>
  [cover, ...bestFirst(pictures)]
    .map((file) => file?.preview?.name ?? file?.name)
    .find((name) => name && suitsPreviews(name))
