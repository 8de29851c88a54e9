import { canvasIsFaithful, discard, newCanvas } from './canvas.browser.js'
import { codec } from './codecs.browser.js'
import { outOfMemory } from './mishap.js'
import type { Pixels } from './pixels.js'

export interface Recipe {
  quality: number
  effort: number
}

const TYPE = 'image/webp'

const libwebp = codec('webp.wasm', async (wasm) => {
  const [{ default: factory }, { defaultOptions }, { initEmscriptenModule }] = await Promise.all([
    import('@jsquash/webp/codec/enc/webp_enc_simd.js'),
    import('@jsquash/webp/meta.js'),
    import('@jsquash/webp/utils.js'),
  ])
  const encoder = await initEmscriptenModule(factory, wasm)
  return ({ data, width, height }: Pixels, { quality, effort }: Recipe) =>
    encoder.encode(data, width, height, { ...defaultOptions, quality, method: effort })
})

/** Asked for a type that it cannot write, a browser gives a PNG, as Safari does. */
const canvasWritesWebp = async () =>
  canvasIsFaithful() &&
  (await newCanvas(1, 1)
    .canvas.convertToBlob({ type: TYPE })
    .then(
      ({ type }) => type === TYPE,
      () => false,
    ))

async function byCanvas({ data, width, height }: Pixels, { quality }: Recipe): Promise<Uint8Array | null> {
  const context = newCanvas(width, height)
  try {
    context.putImageData(new ImageData(data, width, height), 0, 0)
    const blob = await context.canvas.convertToBlob({ type: TYPE, quality: quality / 100 })
    return new Uint8Array(await blob.arrayBuffer())
  } catch {
    return null
  } finally {
    discard(context)
  }
}

export async function webpOf(pixels: Pixels, recipe: Recipe): Promise<Uint8Array> {
  const bytes =
    ((await canvasWritesWebp()) && (await byCanvas(pixels, recipe))) || (await libwebp())(pixels, recipe)
  if (!bytes) throw outOfMemory()
  return bytes
}
