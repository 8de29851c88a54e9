/*
 * Finds where a video or a recording says in which place it was made. Those bytes are overwritten as the file is read,
 * so nothing moves and no frame is touched. Running this on its own output changes nothing.
 *
 * MP4 and QuickTime have the place in boxes of user data, in Apple's named keys, in XMP, and in tracks of timed
 * metadata, where action cameras and drones log their route. Matroska and WebM have it in a tag.
 */

import { type Bytes, bytesOf, stringOf, viewOf, zeros } from '#base/bytes'

/** Reads up to `length` bytes at an offset. */
export type ReadAt = (offset: number, length: number) => Bytes

/** From `start` on, the file has `bytes`, or else zeros up to `end`. */
export interface Patch {
  start: number
  end: number
  bytes?: Bytes
}

interface Box {
  type: string
  start: number
  /** Where its content begins. */
  body: number
  end: number
}

const MAX_TABLE_BYTES = 64 << 20
const CONTAINERS = /^(?:moov|trak|udta|meta|ilst)$/
const PLACES = /^(?:©xyz|loci|©gp[a-z]|©loc|gps |GPS |XMP_|GPMF|SAUT)$/
const XMP_UUID = 'be7acfcb97a942e89c71999491e3afac'
const TELEMETRY = /^(?:gpmd|camm|mebx|rtmd|djmd|dbgi|mett|CTMD)$/
/** The tracks by which Google's motion photos are steadied. They have no place in them. */
const STEADYING = /application\/(?:microvideo|motionphoto)-/

// biome-ignore lint/suspicious/noControlCharactersInRegex: Matroska begins with one
const VIDEO = /^(?:\0.{3}(?:ftyp|moov)|\0{2}.{2}(?:wide|free)|\0.{3}mdat|\x1aE\xdf\xa3)/s

export const looksLikeVideo = (start: Bytes): boolean => VIDEO.test(stringOf(start, 'latin1', 0, 8))

export function locationPatches(read: ReadAt, size: number): Patch[] {
  const patches =
    read(0, 1)[0] === 0x1a
      ? inMatroska(read, size)
      : inBoxes(read, { type: '', start: 0, body: 0, end: size })
  return patches.sort((a, b) => a.start - b.start)
}

/** Applies the patches to a part of the file that begins at `offset`. */
export function applyPatches(part: Bytes, offset: number, patches: Patch[]): Bytes {
  for (const { start, end, bytes } of patches) {
    const [from, to] = [Math.max(start, offset), Math.min(end, offset + part.length)]
    if (from >= to) continue
    if (bytes) part.set(bytes.subarray(from - start, to - start), from - offset)
    else part.fill(0, from - offset, to - offset)
  }
  return part
}

function boxesIn(read: ReadAt, parent: Box): Box[] {
  const boxes: Box[] = []
  // In MP4, unlike QuickTime, `meta` begins with a version.
  let start =
    parent.body + (parent.type === 'meta' && read(parent.body, 4).every((byte) => byte === 0) ? 4 : 0)
  while (start + 8 <= parent.end && boxes.length < 100_000) {
    const head = zeros(16)
    head.set(read(start, 16))
    const view = viewOf(head)
    const isLong = view.getUint32(0) === 1
    const length = isLong ? Number(view.getBigUint64(8)) : view.getUint32(0) || parent.end - start
    if (length < 8) break
    boxes.push({
      type: stringOf(head, 'latin1', 4, 8),
      start,
      body: start + (isLong ? 16 : 8),
      end: Math.min(parent.end, start + length),
    })
    start += length
  }
  return boxes
}

const contentOf = (read: ReadAt, box?: Box) =>
  box ? read(box.body, Math.min(MAX_TABLE_BYTES, Math.max(0, box.end - box.body))) : zeros(0)

/** Makes a box one that every player passes over. */
const freed = ({ start, body, end }: Box): Patch[] => [
  { start: start + 4, end: start + 8, bytes: bytesOf('free') },
  { start: body, end },
]

function inBoxes(read: ReadAt, parent: Box, depth = 0, placeKeys: number[] = []): Patch[] {
  const boxes = boxesIn(read, parent)
  const keys = boxes.find(({ type }) => type === 'keys')
  const names = keys
    ? boxesIn(read, { ...keys, body: keys.body + 8 }).map((key) => stringOf(contentOf(read, key)))
    : []
  const numbers = names.flatMap((name, i) => (/location|gps/i.test(name) ? i + 1 : []))
  return boxes.flatMap((box) => {
    const isKeyed = placeKeys.includes(viewOf(bytesOf(box.type, 'latin1')).getUint32(0))
    const isNamed =
      box.type === '----' && /location|gps/i.test(stringOf(contentOf(read, box), 'latin1', 0, 200))
    const isXmp = box.type === 'uuid' && stringOf(read(box.body, 16), 'hex') === XMP_UUID
    if (isKeyed || isNamed || isXmp || PLACES.test(box.type)) return freed(box)
    const inner =
      CONTAINERS.test(box.type) && depth < 8
        ? inBoxes(read, box, depth + 1, box.type === 'ilst' ? numbers : [])
        : []
    return box.type === 'trak' ? inner.concat(telemetryOf(read, box)) : inner
  })
}

/** The samples of a track of timed metadata. */
function telemetryOf(read: ReadAt, track: Box): Patch[] {
  const child = (parent: Box | undefined, type: string) =>
    parent && boxesIn(read, parent).find((box) => box.type === type)
  const media = child(track, 'mdia')
  const tables = child(child(media, 'minf'), 'stbl')
  const table = (type: string) => contentOf(read, child(tables, type))
  const isSubtitleOfDrone = /DJI.?Subtitle/i.test(stringOf(contentOf(read, child(media, 'hdlr'))))
  if (!isSubtitleOfDrone && !TELEMETRY.test(stringOf(table('stsd'), 'latin1', 12, 16))) return []
  if (STEADYING.test(stringOf(table('stsd'), 'latin1', 0, 200))) return []

  const [sizes, runs, short, long] = ['stsz', 'stsc', 'stco', 'co64'].map(table) as [
    Bytes,
    Bytes,
    Bytes,
    Bytes,
  ]
  const at = (bytes: Bytes, offset: number) =>
    offset + 4 <= bytes.length ? viewOf(bytes).getUint32(offset) : 0
  const chunks = long.length > 0 ? (long.length - 8) >> 3 : (short.length - 8) >> 2
  const patches: Patch[] = []
  for (let chunk = 0, run = 0, sample = 0; chunk < chunks; chunk++) {
    while (run + 1 < at(runs, 4) && 20 + run * 12 < runs.length && at(runs, 20 + run * 12) <= chunk + 1) run++
    const count = at(runs, 12 + run * 12)
    const start =
      long.length > 0
        ? at(long, 8 + chunk * 8) * 2 ** 32 + at(long, 12 + chunk * 8)
        : at(short, 8 + chunk * 4)
    let length = at(sizes, 4) * count
    for (let n = 0; at(sizes, 4) === 0 && n < count && 12 + sample * 4 < sizes.length; n++)
      length += at(sizes, 12 + sample++ * 4)
    patches.push({ start, end: start + length })
  }
  return patches
}

const TAG_BYTES = 1 << 20

/** Tags are near the start or the end. A tag is its name, perhaps a language, then its text. */
function inMatroska(read: ReadAt, size: number): Patch[] {
  return [0, Math.max(0, size - TAG_BYTES)].flatMap((offset) =>
    [
      ...stringOf(read(offset, TAG_BYTES), 'latin1').matchAll(
        /E\xa3[\x81-\xfe][\w.]*(?:LOCATION|GPS)[\s\S]{0,60}?D\x87([\x81-\xfe])/gi,
      ),
    ].map((tag) => {
      const start = offset + tag.index + tag[0].length
      return { start, end: start + (tag[1] as string).charCodeAt(0) - 0x80 }
    }),
  )
}
