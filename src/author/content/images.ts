import type { Sharp } from 'sharp'
import { mapLimited } from '../../base/concurrency.js'

export const WIDTHS = [480, 960, 1600]
/**
 * The widest copy takes half of all the time, and only a dense screen loads it, where less effort cannot be seen. One
 * step of quality makes up for the bytes that this would add.
 */
export const RECIPES = { upTo: 960, narrow: { quality: 80, effort: 4 }, wide: { quality: 79, effort: 2 } }

export interface Wanted {
  widths: number[]
  /** A format that is never served as an image (SVG can hold script) gets a copy at its full width too. */
  shownAsItIs: boolean
  isVector: boolean
}

export interface Measured {
  width: number
  height: number
  copies: { width: number; bytes: Buffer }[]
}

/** sharp comes without the codec of HEIC, which libheif has. It applies the photo's rotation by itself. */
async function opener(bytes: Buffer): Promise<() => Sharp> {
  const { default: sharp } = await import('sharp')
  const start = bytes.toString('latin1', 0, 64)
  if (!/^.{4}ftyp/s.test(start) || !/hei[cxms]|hev[cx]/.test(start)) return () => sharp(bytes)
  const { default: decode } = await import('heic-decode')
  const { width, height, data } = await decode({ buffer: bytes })
  return () => sharp(data, { raw: { width, height, channels: 4 } })
}

/** An image's size as it is shown, and smaller copies in WebP. It is decoded, or drawn, once. */
export async function measureImage(
  bytes: Buffer,
  { widths, shownAsItIs, isVector }: Wanted,
): Promise<Measured> {
  const open = await opener(bytes)
  const { autoOrient, pages = 1 } = await open().metadata()
  const { width, height } = autoOrient
  const widest = Math.min(isVector ? width * 2 : width, widths.at(-1) as number)
  const wanted = shownAsItIs
    ? widths.filter((size) => size < width && pages === 1)
    : [...widths.filter((size) => size < widest), widest]
  if (wanted.length === 0) return { width, height, copies: [] }
  const largest = await pixelsOf(
    open()
      .rotate()
      .resize({ width: wanted.at(-1) }),
  )
  // sharp writes no metadata unless it is asked to.
  const copies = await mapLimited(wanted, 1, async (size) => ({
    width: size,
    bytes: await largest()
      .resize({ width: size })
      .webp(size <= RECIPES.upTo ? RECIPES.narrow : RECIPES.wide)
      .toBuffer(),
  }))
  return { width, height, copies }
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
