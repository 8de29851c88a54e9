import type { MainModule } from 'libheif-js/libheif-wasm/libheif.js'
import { codec } from './codecs.browser.js'
import { outOfMemory } from './mishap.js'
import { type Picture, rowsOf } from './pixels.js'

interface Decoded {
  code?: unknown
  channels: { width: number; height: number; stride: number; data: Uint8Array }[]
}

/** WebAssembly never gives memory back, so each photo gets an instance of its own. */
const libheif = codec('libheif.wasm', async (wasm) => {
  const { default: start } = await import('libheif-js/libheif-wasm/libheif.js')
  return () =>
    (start as unknown as (options: object) => MainModule)({
      instantiateWasm: (imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => unknown) =>
        done(new WebAssembly.Instance(wasm, imports)),
    })
})

/** libheif applies the photo's rotation by itself. */
export async function openHeic(bytes: Uint8Array): Promise<Picture> {
  const heif = (await libheif())()
  const context = heif.heif_context_alloc()
  const { code, message } = heif.heif_context_read_from_memory(context, bytes)
  if (code !== heif.heif_error_code.heif_error_Ok) throw new Error(String(message))
  const handle = heif.heif_js_context_get_primary_image_handle(context)
  const decoded: Decoded = await heif.heif_js_decode_image2(
    handle,
    heif.heif_colorspace.heif_colorspace_RGB,
    heif.heif_chroma.heif_chroma_interleaved_RGBA,
  )
  if (decoded.code === heif.heif_error_code.heif_error_Memory_allocation_error) throw outOfMemory()
  const plane = decoded.code ? undefined : decoded.channels[0]
  if (!plane) throw new Error('the HEIC is damaged')
  return {
    width: plane.width,
    height: plane.height,
    isAnimated: false,
    rows: async () => rowsOf(plane, plane.stride),
    close() {},
  }
}
