/** Keeps a photo from costing more postage than two posts. */

import { drawPreview, measureImage } from '#author/content/images'
import { type Bytes, sameBytes, stringOf } from '#base/bytes'
import { disk } from '#base/disk'
import { BlogError } from '../base/errors.js'
import { createFile, sizeOf } from '../folder/files.js'
import { SCALED } from '../post/content-types.js'
import { LIMITS } from '../post/limits.js'
import { looksLikePhoto } from '../post/location.js'
import { chunksIn, PHOTO_CHUNKS, WIDTHS } from './content/images.js'
import { isAnimated } from './pictures/animation.js'

/** The rest is for the nodes of the two manifests that name the files. */
const BUDGET = PHOTO_CHUNKS - 24
/** A file with fewer is within the budget, whatever its copies come to. */
const SMALL_BYTES = 200_000
/** The text's column is under 700 pixels wide, so a dense screen shows up to 1,400. Quality gives way before that width does. */
const STEPS = [
  [1600, 85],
  [1600, 78],
  [1600, 68],
  [1400, 68],
  [1400, 50],
  [1200, 45],
  [960, 40],
] as const
/** Of height to width. A taller picture is a long screenshot or a chart, whose text would suffer. */
const TALLEST = 3

/** As a post's first picture, which has a copy for previews of links too unless it `suitsPreviews`. */
async function costOf(bytes: Bytes, suitsPreviews: boolean) {
  const { width, copies } = await measureImage(bytes, { widths: WIDTHS, shownAsItIs: true, isVector: false })
  const files = [bytes, ...copies.map((copy) => copy.bytes)]
  if (!suitsPreviews) files.push(await drawPreview(bytes, false))
  return { width, chunks: files.reduce((sum, { length }) => sum + chunksIn(length), 0) }
}

/** A WebP, upright and without metadata. `undefined` for what is cheap already, or is no photo. */
export async function scaledDown(bytes: Bytes): Promise<{ bytes: Bytes; chunks: number } | undefined> {
  if (bytes.length < SMALL_BYTES || !looksLikePhoto(bytes) || isAnimated(bytes)) return undefined
  const start = stringOf(bytes, 'latin1', 0, 4)
  const isPng = start.endsWith('PNG')
  const before =
    chunksIn(bytes.length) > BUDGET ? undefined : await costOf(bytes, isPng || start.startsWith('\xff\xd8'))
  if (before && before.chunks <= BUDGET && (isPng || before.width <= STEPS[0][0])) return undefined

  let scaled: { bytes: Bytes; chunks: number } | undefined
  for (const [width, quality] of STEPS) {
    const wanted = { widths: [width], shownAsItIs: false, isVector: false, recipe: { quality, effort: 4 } }
    const { copies, ...size } = await measureImage(bytes, wanted)
    if (!copies[0] || size.height > TALLEST * size.width) return undefined
    scaled = { bytes: copies[0].bytes, chunks: (await costOf(copies[0].bytes, false)).chunks }
    if (scaled.chunks <= BUDGET) break
  }
  return scaled && scaled.chunks < (before?.chunks ?? Number.POSITIVE_INFINITY) ? scaled : undefined
}

/** Writes the copy beside the photo, which stays as it is. */
export async function scalePhoto(file: string): Promise<{ file: string; copy?: string; chunks?: number }> {
  if (disk.factsOf(file)?.kind !== 'file') throw new BlogError(`${file} is not a file. Name a photo.`)
  const bytes = sizeOf(file) <= LIMITS.photoBytes && disk.read(file)
  if (!bytes || !looksLikePhoto(bytes))
    throw new BlogError(
      `${file} is not a photo of up to ${LIMITS.photoBytes >> 20} MB, and is left as it is.`,
    )
  const scaled = await scaledDown(bytes).catch(({ message }) => {
    throw new BlogError(`${file} cannot be read as a picture (${message.split('\n')[0]}). Save it anew.`)
  })
  if (!scaled) return { file }
  const copy = `${file.replace(/\.\w+$/, '')}.${SCALED}`
  if (!createFile(copy, scaled.bytes) && !sameBytes(disk.read(copy), scaled.bytes))
    throw new BlogError(`${copy} exists already, and is another picture. Rename one of them.`)
  return { file, copy, chunks: scaled.chunks }
}
