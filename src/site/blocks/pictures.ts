/** A paragraph of nothing but pictures. One with a title has a caption, and several are a gallery. */

import type { Attachment } from '../../formats/entry.js'
import { contentTypeOf } from '../../post/content-types.js'
import type { Part, Reference } from '../../post/render/body.js'
import { themeWord } from '../../post/render/marks.js'
import { escapeHtml } from '../../post/text.js'
import { type Cell, fullWidthOf, rowsOf, type Shape } from './rows.js'
import type { Surroundings } from './surroundings.js'

export interface Picture {
  image: Reference
  /** The link around it. */
  link?: Part
  file?: Attachment
}

type Photo = Picture & Shape & { fullSize: string }

/** Less, in its height or its width, is a badge or an icon. */
const SMALLEST = 130
/** The text's width in the built-in theme. */
const COLUMN_REM = 43

/** The titles that cameras and programs give. */
const STOCK_TITLE =
  /^(?:image|(?:image|capture|screenshot|untitled|img|imag|dsc[nf]?|pxl|clip_image)[_-]?\d[\d_-]*)(?:\.\w{3,4})?$/i

/** WordPress made a title of each file's name. `bee-hive` is one of those, while a writer may well caption a picture "Hive". */
function captionOf({ image: { href, attributes } }: Picture): string {
  const title = attributes.title?.trim() ?? ''
  const name = href.slice(href.lastIndexOf('/') + 1)
  const isName = name.startsWith(title) && !/\s/.test(title) && /.[_.-].|[a-z][A-Z]/.test(title)
  return isName || STOCK_TITLE.test(title) ? '' : title
}

const figcaption = (picture: Picture) => `<figcaption>${captionOf(picture)}</figcaption>`
const isPlayer = ({ file }: Picture) => !!file && /^(?:video|audio)\//.test(contentTypeOf(file.name))

/** A picture of the post's own that is large enough for a gallery, and that its author has not sized. */
function asPhoto(picture: Picture, site: Surroundings): Photo | undefined {
  const { image, file } = picture
  const { width = 0, height = 0 } = file ?? {}
  const fullSize = file && site.fullSizeOf(file)
  const isSized = ['width', 'height', 'data-zoom'].some((name) => name in image.attributes)
  return fullSize && !isSized && Math.min(width, height) >= SMALLEST
    ? { ...picture, width, height, fullSize }
    : undefined
}

function untitled({ image, link }: Picture, more: Record<string, string> = {}): Part[] {
  const { title: _, ...attributes } = image.attributes
  const shown = { ...image, attributes: { ...attributes, ...more } }
  return link ? [link, shown, '</a>'] : [shown]
}

/** The same HTML as a `<figure>` from an import has. */
function alone(picture: Picture): Part[] {
  const paragraph = ['<p>', ...untitled(picture), '</p>']
  const opening = picture.image.attributes.class === 'centred' ? '<figure class="centred">' : '<figure>'
  return captionOf(picture) ? [opening, ...paragraph, figcaption(picture), '</figure>'] : paragraph
}

function cell({ picture, share, phoneShare }: Cell<Photo>): Part[] {
  const [phone, tablet, rem] = [phoneShare, share, (share * COLUMN_REM) / 100].map(
    (size) => Math.round(size) || 1,
  )
  const shown = untitled(picture, {
    sizes: `(max-width: 30rem) ${phone}vw, (max-width: 46rem) ${tablet}vw, ${rem}rem`,
  })
  // It is smaller here than it would be by itself, so it leads to its full size.
  const name = picture.image.attributes.alt?.trim() ? '' : ` aria-label="${themeWord('fullSize')}"`
  const enlarge = `<a href="${escapeHtml(picture.fullSize)}" class="enlarge"${name}>`
  return [
    `<figure${phoneShare === 100 ? ' class="gallery-wide"' : ''} style="flex-grow:${Number(share.toFixed(2))}">`,
    ...(picture.link ? shown : [enlarge, ...shown, '</a>']),
    `${captionOf(picture) && figcaption(picture)}</figure>`,
  ]
}

function gallery(photos: Photo[]): Part[] {
  const rows = rowsOf(photos).flatMap((row) => [
    `<div class="gallery-row" style="max-width:${fullWidthOf(row.map(({ picture }) => picture))}px">`,
    ...row.flatMap(cell),
    '</div>',
  ])
  return ['<div class="gallery">', ...rows, '</div>']
}

/** `undefined` if the paragraph stays as it is. Inside a `<figure>`, a picture has its caption already. */
export function picturesBlock(
  pictures: Picture[],
  site: Surroundings,
  isInFigure: boolean,
): Part[] | undefined {
  const photos = pictures.flatMap((picture) => asPhoto(picture, site) ?? [])
  if (photos.length > 1 && photos.length === pictures.length) return gallery(photos)
  // The titles in a row of badges are tips, and no captions.
  const captioned = pictures.length === 1 ? pictures : [...photos, ...pictures.filter(isPlayer)]
  return !isInFigure && captioned.some(captionOf) ? pictures.flatMap(alone) : undefined
}
