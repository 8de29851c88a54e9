// Runs in a browser's worker: the browser's side of `measureImage`, for test/support/pictures.js.
import { drawPreview, measureImage } from '#author/content/images'
import { bytesOf, stringOf } from '#base/bytes'

/** Other browsers' ways, for Chromium to take on. */
const QUIRKS = {
  writesNoWebp() {
    const { convertToBlob } = OffscreenCanvas.prototype
    OffscreenCanvas.prototype.convertToBlob = function () {
      return convertToBlob.call(this)
    }
  },
  scrambles() {
    OffscreenCanvasRenderingContext2D.prototype.getImageData = (_x, _y, width, height) =>
      new ImageData(new Uint8ClampedArray(width * height * 4).fill(255), width)
  },
}
QUIRKS[self.name]?.()

self.onmessage = async ({ data: { file, wanted, isPreview }, ports: [port] }) => {
  try {
    if (isPreview)
      return port.postMessage(stringOf(await drawPreview(bytesOf(file, 'base64'), wanted.isVector), 'base64'))
    const { copies, ...size } = await measureImage(bytesOf(file, 'base64'), wanted)
    port.postMessage({
      ...size,
      copies: copies.map((copy) => ({ ...copy, bytes: stringOf(copy.bytes, 'base64') })),
    })
  } catch (error) {
    const code = typeof error.code === 'string' ? error.code : undefined
    port.postMessage({ error: { message: error.message, code } })
  }
}
