import { stringOf } from '#base/bytes'
import { codec, download, fetchAsset } from './codecs.browser.js'
import { PictureMishap } from './mishap.js'
import { type Picture, rowsOf } from './pixels.js'

/** A worker cannot reach the device's fonts, and resvg leaves out text for which it has none. */
const FONTS = ['DejaVuSans.ttf', 'DejaVuSans-Bold.ttf']
const FAMILY = 'DejaVu Sans'
const LETTER_NOT_IN_FONTS =
  /(?![\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Armenian}\p{sc=Georgian}\p{sc=Hebrew}\p{sc=Arabic}\p{sc=Common}])\p{L}/u
const TEXT = /<(?:\w+:)?text[\s>].*?<\/(?:\w+:)?text>/gs

const resvg = codec('resvg.wasm', async (wasm) => {
  const { initWasm, Resvg } = await import('@resvg/resvg-wasm')
  await initWasm(wasm)
  return Resvg
})

async function fontsFor(svg: Uint8Array): Promise<Uint8Array[]> {
  const text = stringOf(svg).match(TEXT)?.join('')
  if (!text) return []
  if (LETTER_NOT_IN_FONTS.test(text.replace(/<[^<>]*>/g, '')))
    throw new PictureMishap(
      'The studio has no font for the text in the drawing. Turn the text into paths, or save it as PNG.',
    )
  return download(() => Promise.all(FONTS.map(async (name) => new Uint8Array(await fetchAsset(name)))))
}

/** resvg gives colours that are multiplied by their alpha. */
function straighten(data: Uint8Array): Uint8Array {
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3] as number
    if (alpha === 0 || alpha === 255) continue
    for (let colour = at; colour < at + 3; colour++)
      data[colour] = Math.min(255, Math.round(((data[colour] as number) * 255) / alpha))
  }
  return data
}

/** No browser decodes SVG in a worker. resvg runs no script, and fetches nothing that the drawing names. */
export async function openSvg(bytes: Uint8Array): Promise<Picture> {
  const Resvg = await resvg()
  const font = { fontBuffers: await fontsFor(bytes), defaultFontFamily: FAMILY }
  // As many dots to the inch as sharp takes, for a size in millimetres.
  const options = { font, dpi: 72 }
  const drawing = new Resvg(bytes, options)
  const [width, height] = [Math.round(drawing.width), Math.round(drawing.height)]
  drawing.free()
  return {
    width,
    height,
    isAnimated: false,
    async rows(value) {
      const fitted = new Resvg(bytes, { ...options, fitTo: { mode: 'width', value } })
      const image = fitted.render()
      const rows = rowsOf({ width: image.width, height: image.height, data: straighten(image.pixels) })
      image.free()
      fitted.free()
      return rows
    },
    close() {},
  }
}
