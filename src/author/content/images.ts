import type { Sharp } from 'sharp'
import { extensionOf } from '../../post/content-types.js'

const WIDTHS = [480, 960, 1600]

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

/**
 * An image's size as it is shown, and smaller copies in WebP. Formats that are never served as images (SVG can
 * hold script) get a copy at their full width too, because that is what pages show in their place.
 */
export async function measureImage(
  bytes: Buffer,
  name: string,
  shownAsItIs: boolean,
  widths = WIDTHS,
): Promise<Measured> {
  const open = await opener(bytes)
  const { autoOrient, pages = 1 } = await open().metadata()
  const { width, height } = autoOrient
  const isVector = extensionOf(name) === 'svg'
  const widest = Math.min(isVector ? width * 2 : width, widths.at(-1) as number)
  const wanted = shownAsItIs
    ? widths.filter((size) => size < width && pages === 1)
    : [...widths.filter((size) => size < widest), widest]
  const copies = []
  for (const size of wanted) {
    // sharp writes no metadata unless it is asked to.
    copies.push({
      width: size,
      bytes: await open().rotate().resize({ width: size }).webp({ quality: 80 }).toBuffer(),
    })
  }
  return { width, height, copies }
}
