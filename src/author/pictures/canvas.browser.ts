import { outOfMemory } from './mishap.js'

/** Some browsers add noise to tell sites apart. This much cannot be seen. */
const NOISE = 8

export function newCanvas(width: number, height: number): OffscreenCanvasRenderingContext2D {
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true })
  if (!context) throw outOfMemory()
  return context
}

/** Safari counts a canvas against its limit until it is collected. */
export function discard({ canvas }: OffscreenCanvasRenderingContext2D): void {
  canvas.width = 0
  canvas.height = 0
}

/** A browser that resists fingerprinting gives random or white pixels for whatever was drawn. */
export function canvasIsFaithful(): boolean {
  const drawn = new Uint8ClampedArray(16 * 16 * 4).map((_, at) => (at % 4 === 3 ? 255 : (at * 7) % 251))
  const context = newCanvas(16, 16)
  context.putImageData(new ImageData(drawn, 16), 0, 0)
  const { data } = context.getImageData(0, 0, 16, 16)
  return drawn.every((value, at) => Math.abs(value - (data[at] as number)) <= NOISE)
}
