import { concat, stringOf, viewOf } from '#base/bytes'

const HEADER_BYTES = 12
const ORIENTATION_TAG = 0x0112

/** The parts of a WebP file, each with its header. Any other file has none. */
export function* partsOfWebp(file: Uint8Array): Generator<{ name: string; start: number; end: number }> {
  if (!/^RIFF.{4}WEBP/s.test(stringOf(file, 'latin1', 0, HEADER_BYTES))) return
  for (let start = HEADER_BYTES; start + 8 <= file.length; ) {
    const length = viewOf(file).getUint32(start + 4, true)
    const end = start + 8 + length + (length % 2)
    yield { name: stringOf(file, 'latin1', start, start + 4), start, end }
    start = end
  }
}

function orientationIn(exif: Uint8Array): number {
  const tiff = exif.subarray(stringOf(exif, 'latin1', 0, 4) === 'Exif' ? 6 : 0)
  if (tiff.length < 8) return 1
  const [view, isLittle] = [viewOf(tiff), tiff[0] === 0x49]
  const read = (at: number) => (at + 2 > tiff.length ? 0 : view.getUint16(at, isLittle))
  const directory = view.getUint32(4, isLittle)
  const fields = Array.from({ length: read(directory) }, (_, i) => directory + 2 + i * 12)
  const field = fields.find((at) => read(at) === ORIENTATION_TAG)
  return field ? read(field + 8) : 1
}

/** Some browsers heed the orientation in a WebP's Exif, and some do not. So it is hidden from them, and told here. */
export function unturned(file: Uint8Array): { file: Uint8Array; orientation: number } {
  const exif = [...partsOfWebp(file)].find(({ name }) => name === 'EXIF')
  if (!exif) return { file, orientation: 1 }
  const [start, end] = [exif.start + 8, Math.min(exif.end, file.length)]
  return {
    file: concat([file.subarray(0, start), new Uint8Array(end - start), file.subarray(end)]),
    orientation: orientationIn(file.subarray(start, end)),
  }
}
