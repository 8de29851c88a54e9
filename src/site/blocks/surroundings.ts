import type { Attachment } from '../../formats/entry.js'

/** What the site that shows a post knows of its links and files. */
export interface Surroundings {
  /** A link with no `url` leads nowhere. */
  of(href: string): { url?: string; file?: Attachment }
  fileAt(href: string): Attachment | undefined
  /** The address of the largest version of a picture that a browser can show. */
  fullSizeOf(file: Attachment): string | undefined
  bytesOf(file: Attachment): number | undefined
  readonly lang: string
}
