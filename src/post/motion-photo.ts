/*
 * A motion photo is a JPEG or a HEIC with a whole MP4 inside. Each maker points at the film in another way: by XMP, by a
 * box, or by a trailer. So it is found by its own first box instead.
 */
import { type Bytes, bytesOf, findBytes, stringOf, viewOf } from '#base/bytes'
import { applyPatches, locationPatches } from './video-location.js'

/** A phone writes up to three. */
const MAX_FILMS = 100
/** MCC is the country of the mobile network. */
const SAMSUNG_PLACE = /(?:^|_)(?:MCC|GPS|Geo|POI|Place|City|Country|Address)|Location/i

/** Overwrites the place in each film and in Samsung's trailer. */
export function cleanMotionPhoto(photo: Bytes): void {
  const starts = [...occurrences(photo, 'ftyp')].map((at) => at - 4)
  // That box is a short list of brands, which tells it from the same four letters among pixels.
  for (const start of starts
    .filter((at) => at >= 0 && viewOf(photo).getUint32(at) < 1024)
    .slice(0, MAX_FILMS)) {
    const film = photo.subarray(start)
    applyPatches(
      film,
      0,
      locationPatches((at, length) => film.subarray(at, at + length), film.length),
    )
  }
  for (const directory of occurrences(photo, 'SEFH')) cleanSamsungFields(photo, directory)
}

/**
 * The directory is "SEFH", a version and a count. Then each field has 12 bytes: its type, how far before the directory
 * it begins, and its size. A field is its type again, the length of its name, the name and the value.
 */
function cleanSamsungFields(photo: Bytes, directory: number): void {
  const number = (at: number) => (at >= 0 && at + 4 <= photo.length ? viewOf(photo).getUint32(at, true) : 0)
  for (let i = 0; i < number(directory + 8); i++) {
    const entry = directory + 12 + i * 12
    const start = directory - number(entry + 4)
    const end = start + number(entry + 8)
    if (start < 0 || end === start || end > directory) return
    const value = start + 8 + number(start + 4)
    if (value < end && SAMSUNG_PLACE.test(stringOf(photo, 'latin1', start + 8, Math.min(value, start + 200))))
      photo.fill(0, value, end)
  }
}

export function* occurrences(bytes: Bytes, text: string): Generator<number> {
  const wanted = bytesOf(text, 'latin1')
  for (let at = findBytes(bytes, wanted); at >= 0; at = findBytes(bytes, wanted, at + 1)) yield at
}
