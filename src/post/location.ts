/*
 * Takes the place where a photo was taken out of its file, without touching a pixel.
 *
 * JPEG, WebP, AVIF, HEIC and TIFF all hold Exif as a small TIFF structure, and XMP as plain text. Both are
 * overwritten where they stand, so every offset in the container stays valid and no container needs parsing.
 * That also reaches the preview images that phones append. PNG has checksums, so its Exif gets a new one and its XMP goes whole.
 * A motion photo has a film and more inside it, which motion-photo.ts deals with.
 * Running this on its own output changes nothing.
 */
import { type Bytes, bytesOf, concat, copyOf, crc32, findBytes, stringOf, viewOf } from '#base/bytes'
import { cleanMotionPhoto, occurrences } from './motion-photo.js'

const GPS_DIRECTORY = 0x8825
const MAKER_NOTE = 0x927c
const EXIF_DIRECTORY = 0x8769
const TYPE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8]
const PLACE_IN_XMP = /GPS|Location|:City|:Country|:State|Latitude/i
const FILM_IN_XMP = /Camera:(?:MotionPhoto|MicroVideo)/
const JPEG_SEGMENT_BYTES = 1 << 16
const SPACE = 0x20

/** Whether a file begins as a photo does, whatever it is called. */
export const looksLikePhoto = (start: Bytes): boolean =>
  /^(?:\xff\xd8\xff|\x89PNG|II\*\0|MM\0\*|RIFF.{4}WEBP|.{4}ftyp(?:hei|hev|avi|mif|msf))/s.test(
    stringOf(start, 'latin1', 0, 16),
  )

export function withoutLocation(photo: Bytes): Bytes {
  if (stringOf(photo, 'latin1', 1, 4) === 'PNG') return cleanPng(copyOf(photo))
  const bytes = copyOf(photo)
  for (const header of ['II*\0', 'MM\0*']) {
    for (const at of occurrences(bytes, header)) cleanExif(bytes.subarray(at))
  }
  for (const start of occurrences(bytes, '<rdf:Description')) {
    const end = findBytes(bytes, '</rdf:RDF>', start)
    if (end > 0) cleanXmp(bytes.subarray(start, end))
  }
  // Photoshop's block in a JPEG, whose IPTC fields name the city and the street.
  for (const at of occurrences(bytes, 'Photoshop 3.0\0')) {
    if (at >= 4 && viewOf(bytes).getUint16(at - 4) === 0xffed) {
      bytes.fill(0, at, Math.min(bytes.length, at - 2 + viewOf(bytes).getUint16(at - 2)))
    }
  }
  cleanMotionPhoto(bytes)
  return bytes
}

/** All of it goes if it names a place. But a motion photo's also says where the film is, so that part stays. */
function cleanXmp(xmp: Bytes): void {
  const text = stringOf(xmp, 'latin1')
  if (!PLACE_IN_XMP.test(text)) return
  const kept = text.length <= JPEG_SEGMENT_BYTES && FILM_IN_XMP.test(text) ? onlyFilm(text) : ''
  xmp.fill(SPACE)
  if (!PLACE_IN_XMP.test(kept)) xmp.set(bytesOf(kept, 'latin1'))
}

/** Blanks every attribute and element but those of RDF itself and those about the film. */
function onlyFilm(xmp: string): string {
  const blank = (field: string) => ' '.repeat(field.length)
  const other = '(?!(?:rdf|xmlns|G?Camera|G?Container(?:Item)?|Item|OpCamera|hdrgm):)[\\w-]+:[\\w-]+'
  return xmp
    .replace(new RegExp(`<(${other})(?:\\s[^<>]*)?(?:/>|>[^]*?</\\1>)`, 'g'), blank)
    .replace(new RegExp(`(?<=\\s)${other}\\s*=\\s*(?:"[^"]*"|'[^']*')`, 'g'), blank)
}

function cleanExif(tiff: Bytes): void {
  const view = viewOf(tiff)
  const read = (at: number, size: 2 | 4) =>
    at + size > tiff.length ? 0 : view[size === 2 ? 'getUint16' : 'getUint32'](at, tiff[0] === 0x49)
  const wipe = (at: number, size: number) => at + size <= tiff.length && tiff.fill(0, at, at + size)
  const fields = (directory: number) =>
    Array.from(
      { length: directory < 8 ? 0 : Math.min(read(directory, 2), 512) },
      (_, i) => directory + 2 + i * 12,
    )
  const wipeValue = (field: number) => {
    const size = (TYPE_BYTES[read(field + 2, 2)] ?? 0) * read(field + 4, 4)
    if (size > 4) wipe(read(field + 8, 4), size)
  }
  const directoryAt = (tag: number) => {
    const pointer = fields(read(4, 4)).find((field) => read(field, 2) === tag && read(field + 4, 4) === 1)
    return pointer ? read(pointer + 8, 4) : 0
  }

  const gps = directoryAt(GPS_DIRECTORY)
  const gpsFields = fields(gps)
  for (const field of gpsFields) wipeValue(field)
  if (gpsFields.length > 0) wipe(gps, 2 + gpsFields.length * 12)
  // Some cameras keep the name of the place in their private notes.
  for (const field of fields(directoryAt(EXIF_DIRECTORY))) if (read(field, 2) === MAKER_NOTE) wipeValue(field)
}

function cleanPng(png: Bytes): Bytes {
  const kept = [png.subarray(0, 8)]
  let at = 8
  while (at + 12 <= png.length) {
    const chunk = png.subarray(at, at + 12 + viewOf(png).getUint32(at))
    if (stringOf(chunk, 'latin1', 4, 8) === 'eXIf') {
      cleanExif(chunk.subarray(stringOf(chunk, 'latin1', 8, 12) === 'Exif' ? 14 : 8, -4))
      viewOf(chunk).setUint32(chunk.length - 4, crc32(chunk.subarray(4, -4)))
    }
    const isMetadata = /^(?:iTXt|tEXt|zTXt)(?:XML:com\.adobe\.xmp|Raw profile|exif:)/
    if (!isMetadata.test(stringOf(chunk, 'latin1', 4, 40))) kept.push(chunk)
    at += chunk.length
  }
  return concat([...kept, png.subarray(at)])
}
