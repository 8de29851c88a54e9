/** Pictures' sizes and smaller copies, as `#author/content/images`, and the rules that both of its sides follow. */
import { type Bytes, stringOf } from '#base/bytes'
import { CHUNK_SIZE } from '../../swarm/chunks/chunk.js'

export const WIDTHS = [480, 960, 1600]
/**
 * The widest copy takes half of all the time, and only a dense screen loads it, where less effort cannot be seen. One
 * step of quality makes up for the bytes that this would add.
 */
export const RECIPES = { upTo: 960, narrow: { quality: 80, effort: 4 }, wide: { quality: 79, effort: 2 } }

/** Of the JPEG for link previews. */
export const PREVIEW = { side: 1200, quality: 80 }

export interface Wanted {
  widths: number[]
  /** A format that is never served as an image (SVG can hold script) gets a copy at its full width too. */
  shownAsItIs: boolean
  isVector: boolean
  /** In place of the one that goes with each width. */
  recipe?: typeof RECIPES.wide
}

export interface Measured {
  width: number
  height: number
  copies: { width: number; bytes: Bytes }[]
}

export interface Images {
  /**
   * An image's size as it is shown, and smaller copies in WebP, without metadata. It is decoded, or drawn, once.
   * An error that has a `code` is a mishap. Any other says that the bytes are no picture that can be read.
   */
  measureImage(bytes: Bytes, wanted: Wanted): Promise<Measured>
  /** A JPEG on white, without metadata. Errors are as above. */
  drawPreview(bytes: Bytes, isVector: boolean): Promise<Bytes>
  PICTURES_AT_ONCE: number
}

/** Rising. An animation that is shown as it is gets none, since a copy would stand still. */
export function widthsOfCopies(width: number, isAnimated: boolean, wanted: Wanted): number[] {
  const { widths, shownAsItIs, isVector } = wanted
  if (shownAsItIs) return isAnimated ? [] : widths.filter((size) => size < width)
  const widest = Math.min(isVector ? width * 2 : width, widths.at(-1) as number)
  return [...widths.filter((size) => size < widest), widest]
}

/** Only a drawing is enlarged. */
export function widthOfPreview(
  { width, height }: { width: number; height: number },
  isVector: boolean,
): number {
  const fit = PREVIEW.side / Math.max(width, height)
  return Math.max(1, Math.round(width * (isVector ? fit : Math.min(1, fit))))
}

export const recipeFor = (width: number, { recipe }: Wanted) =>
  recipe ?? (width <= RECIPES.upTo ? RECIPES.narrow : RECIPES.wide)

/** The most that a scaled photo costs, with all its copies. */
export const PHOTO_CHUNKS = 250

/** Of a file, with those that list its parts. */
export const chunksIn = (bytes: number): number =>
  Math.ceil(bytes / CHUNK_SIZE) + Math.ceil(bytes / CHUNK_SIZE / 128)

export function isHeic(bytes: Uint8Array): boolean {
  const start = stringOf(bytes, 'latin1', 0, 64)
  return /^.{4}ftyp/s.test(start) && /hei[cxms]|hev[cx]/.test(start)
}
