import { discard, newCanvas } from './canvas.browser.js'
import { outOfMemory } from './mishap.js'
import type { Picture } from './pixels.js'
import { scale } from './scale.js'

/** On white, since a JPEG has no transparency. Closes the picture. */
export async function jpegOf(picture: Picture, width: number, quality: number): Promise<Uint8Array> {
  let context: OffscreenCanvasRenderingContext2D | undefined
  try {
    const { data, height } = scale(await picture.rows(width), width)
    context = newCanvas(width, height)
    context.putImageData(new ImageData(data, width, height), 0, 0)
    context.globalCompositeOperation = 'destination-over'
    context.fillStyle = '#fff'
    context.fillRect(0, 0, width, height)
    const blob = await context.canvas.convertToBlob({ type: 'image/jpeg', quality: quality / 100 })
    return new Uint8Array(await blob.arrayBuffer())
  } catch (error) {
    throw error instanceof RangeError ? outOfMemory() : error
  } finally {
    picture.close()
    if (context) discard(context)
  }
}
