import { isAnimated } from './animation.js'
import { canvasIsFaithful, discard, newCanvas } from './canvas.browser.js'
import { PictureMishap } from './mishap.js'
import { unturned } from './orientation.js'
import { type Picture, type Rows, rowsOf } from './pixels.js'

const STRIP_PIXELS = 2_000_000

/** For Exif's orientations from 1 to 8, the first four numbers of the transform that turns a picture upright. */
const TURNS = [
  [1, 0, 0, 1],
  [-1, 0, 0, 1],
  [-1, 0, 0, -1],
  [1, 0, 0, -1],
  [0, 1, 1, 0],
  [0, 1, -1, 0],
  [0, -1, -1, 0],
  [0, -1, 1, 0],
] as const

/** Whatever the browser can decode by itself. It turns a photo as its Exif says, and converts the colours to sRGB. */
export async function openBitmap(bytes: Uint8Array): Promise<Picture> {
  const { file, orientation } = unturned(bytes)
  const bitmap = await createImageBitmap(new Blob([file as Uint8Array<ArrayBuffer>]))
  const [a, b, c, d] = TURNS[orientation - 1] ?? TURNS[0]
  const [width, height] = a === 0 ? [bitmap.height, bitmap.width] : [bitmap.width, bitmap.height]
  const stripHeight = Math.min(height, Math.ceil(STRIP_PIXELS / width), 4096)
  let context: OffscreenCanvasRenderingContext2D | undefined
  let strip: { top: number; rows: Rows } | undefined

  function row(y: number) {
    const top = y - (y % stripHeight)
    if (strip?.top !== top) {
      context ??= newCanvas(width, stripHeight)
      context.resetTransform()
      context.clearRect(0, 0, width, stripHeight)
      context.setTransform(a, b, c, d, a + c < 0 ? width : 0, (b + d < 0 ? height : 0) - top)
      context.drawImage(bitmap, 0, 0)
      strip = { top, rows: rowsOf(context.getImageData(0, 0, width, stripHeight)) }
    }
    return strip.rows.row(y - top)
  }

  return {
    width,
    height,
    isAnimated: isAnimated(bytes),
    async rows() {
      if (canvasIsFaithful()) return { width, height, row }
      throw new PictureMishap(
        'This browser scrambles pictures to resist fingerprinting. Exempt this site from that protection, or publish from another browser.',
      )
    },
    close() {
      bitmap.close()
      if (context) discard(context)
    },
  }
}
