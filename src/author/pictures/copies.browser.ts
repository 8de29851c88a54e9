import { mapLimited } from '../../base/concurrency.js'
import { outOfMemory } from './mishap.js'
import { type Picture, type Pixels, rowsOf } from './pixels.js'
import { heightAt, scale } from './scale.js'
import { type Recipe, webpOf } from './webp.browser.js'

const TALLEST_WEBP = 16_383

/** Closes the picture as soon as it has the largest copy, which is the last, and makes the others from that. */
export async function copiesOf(picture: Picture, wanted: (Recipe & { width: number })[]) {
  const widest = wanted.at(-1)?.width
  let largest: Pixels
  try {
    if (!widest) return []
    if (heightAt(widest, picture) > TALLEST_WEBP) throw new Error('it is too tall for the WebP format')
    largest = scale(await picture.rows(widest), widest)
  } catch (error) {
    throw error instanceof RangeError ? outOfMemory() : error
  } finally {
    picture.close()
  }
  return mapLimited(wanted, 1, async ({ width, ...recipe }) => ({
    width,
    bytes: await webpOf(width === widest ? largest : scale(rowsOf(largest), width), recipe),
  }))
}
