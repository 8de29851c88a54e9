import { availableParallelism } from 'node:os'
import type { Sharp } from 'sharp'
import { mapLimited } from '../../base/concurrency.js'
import {
  type Images,
  isHeic,
  type Measured,
  PREVIEW,
  recipeFor,
  type Wanted,
  widthOfPreview,
  widthsOfCopies,
} from './images.js'

/** sharp comes without the codec of HEIC, which libheif has. It applies the photo's rotation by itself. */
async function opener(bytes: Buffer): Promise<() => Sharp> {
  const { default: sharp } = await import('sharp')
  if (!isHeic(bytes)) return () => sharp(bytes)
  const { default: decode } = await import('heic-decode')
  const { width, height, data } = await decode({ buffer: bytes })
  return () => sharp(data, { raw: { width, height, channels: 4 } })
}

async function measure(bytes: Buffer, wanted: Wanted): Promise<Measured> {
  const open = await opener(bytes)
  const { autoOrient, pages = 1 } = await open().metadata()
  const { width, height } = autoOrient
  const widths = widthsOfCopies(width, pages > 1, wanted)
  if (widths.length === 0) return { width, height, copies: [] }
  const largest = await pixelsOf(
    open()
      .rotate()
      .resize({ width: widths.at(-1) }),
  )
  // sharp writes no metadata unless it is asked to.
  const copies = await mapLimited(widths, 1, async (size) => ({
    width: size,
    bytes: await largest().resize({ width: size }).webp(recipeFor(size, wanted)).toBuffer(),
  }))
  return { width, height, copies }
}

async function preview(bytes: Buffer, isVector: boolean): Promise<Buffer> {
  const open = await opener(bytes)
  const width = widthOfPreview((await open().metadata()).autoOrient, isVector)
  return open()
    .rotate()
    .resize({ width })
    .flatten({ background: '#fff' })
    .jpeg({ quality: PREVIEW.quality })
    .toBuffer()
}

/** Most screenshots have a channel of transparency that they do not use, and it would slow every later step. */
async function pixelsOf(image: Sharp): Promise<() => Sharp> {
  const { default: sharp } = await import('sharp')
  const { data, info } = await image.raw().toBuffer({ resolveWithObject: true })
  const { width, height, channels } = info
  const opened = () => sharp(data, { raw: { width, height, channels } })
  let at = 3
  while (channels === 4 && data[at] === 255) at += 4
  if (at < data.length) return opened
  const opaque = await opened().removeAlpha().raw().toBuffer()
  return () => sharp(opaque, { raw: { width, height, channels: 3 } })
}

/** Node's pool has four threads, and one is left for reading files. */
const images: Images = {
  measureImage: measure,
  drawPreview: preview,
  PICTURES_AT_ONCE: Math.min(3, availableParallelism() + 1),
}

export const { measureImage, drawPreview, PICTURES_AT_ONCE } = images
