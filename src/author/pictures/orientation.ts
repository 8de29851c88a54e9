import { concat, stringOf, viewOf } from '#base/bytes'
import { partsOfPng, partsOfWebp } from './parts.js'

const ORIENTATION_TAG = 0x0112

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

/**
 * Every browser heeds the orientation in a JPEG's Exif. Chromium ignores it in a WebP, and WebKit in a PNG. So in those
 * two formats it is hidden from all browsers, and told here.
 */
export function unturned(file: Uint8Array): { file: Uint8Array; orientation: number } {
  const exif = [...partsOfWebp(file), ...partsOfPng(file)].find(({ name }) => /^exif$/i.test(name))
  if (!exif) return { file, orientation: 1 }
  const { name, start, end } = exif
  // A PNG does without the part. In a WebP it is blanked, because the header states the length of the file.
  const blanked = name === 'EXIF' ? [file.subarray(start, start + 8), new Uint8Array(end - start - 8)] : []
  return {
    file: concat([file.subarray(0, start), ...blanked, file.subarray(end)]),
    orientation: orientationIn(file.subarray(start + 8, end)),
  }
}
