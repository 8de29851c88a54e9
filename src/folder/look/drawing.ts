/** The pictures that readers get. All are drawn anew as pixels, so that an SVG's script or a photo's metadata is not. */
import type { Sharp } from 'sharp'
import { luminance } from '../../site/look/accent.js'
import type { Logo } from '../../site/look/look.js'

/** On the page, in CSS pixels. The file has three times as many, for dense screens. */
const LOGO = { width: 240, height: 36, density: 3 }
const CLEAR = { r: 0, g: 0, b: 0, alpha: 0 }

/** A drawing is drawn at `size`, however small it says that it is. */
async function open(bytes: Buffer, size: number): Promise<Sharp> {
  const { default: sharp } = await import('sharp')
  const { format, width, height } = await sharp(bytes, { limitInputPixels: false }).metadata()
  const density = Math.min(100_000, Math.max(1, (72 * size) / Math.max(width, height)))
  return sharp(bytes, format === 'svg' ? { density } : {}).rotate()
}

/** Whether much of its outline, where it meets the paper, is too dark or too light for one of the papers. */
function vanishesIn(pixels: Buffer, width: number): Logo['vanishesIn'] {
  const count = { drawn: 0, dark: 0, light: 0 }
  const outline = { ...count }
  const isClear = (at: number) => (pixels[at + 3] ?? 255) < 128
  for (let at = 0; at < pixels.length; at += 4) {
    if (isClear(at)) continue
    const light = luminance([...pixels.subarray(at, at + 3)])
    const isOutline = [-4, 4, -4 * width, 4 * width].some((step) => isClear(at + step))
    for (const sum of isOutline ? [count, outline] : [count]) {
      sum.drawn++
      if (light < 0.06) sum.dark++
      if (light > 0.75) sum.light++
    }
  }
  // A badge is its own plate, and what is on it stays legible.
  const isBadge = count.drawn > (pixels.length / 4) * 0.7
  return (['dark', 'light'] as const).find(
    (tone) => outline[tone] > outline.drawn * 0.4 && !(isBadge && count[tone] < count.drawn * 0.95),
  )
}

export async function drawLogo(source: Buffer): Promise<Omit<Logo, 'path'> & { bytes: Buffer }> {
  const [width, height] = [LOGO.width * LOGO.density, LOGO.height * LOGO.density]
  const image = (await open(source, width)).resize({ width, height, fit: 'inside' })
  const { data, info } = await image
    .clone()
    .toColourspace('srgb')
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true })
  return {
    bytes: await image.webp({ quality: 90 }).toBuffer(),
    width: Math.ceil(info.width / LOGO.density),
    height: Math.ceil(info.height / LOGO.density),
    isWordmark: info.width >= info.height * 2,
    vanishesIn: vanishesIn(data, info.width),
  }
}

export const drawIcon = async (source: Buffer, size: number): Promise<Buffer> =>
  (await open(source, size)).resize(size, size, { fit: 'contain', background: CLEAR }).png().toBuffer()

export const drawShareImage = async (source: Buffer): Promise<Buffer> =>
  (await open(source, 1200))
    .resize(1200, 1200, { fit: 'inside', withoutEnlargement: true })
    .flatten({ background: '#ffffff' })
    .jpeg({ quality: 85 })
    .toBuffer()
