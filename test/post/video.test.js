import sharp from 'sharp'
import { describe, expect, test } from 'vitest'
import { withoutLocation } from '../../dist/post/location.js'
import { applyPatches, locationPatches } from '../../dist/post/video-location.js'

const PLACE = '+52.5200+013.4050/'
const number = (...values) =>
  Buffer.concat(values.map((value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex')))
function box(type, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')))
  return Buffer.concat([number(body.length + 8), Buffer.from(type, 'latin1'), body])
}
const START = Buffer.concat([box('ftyp', 'isom'), box('mdat', 'KEPT-FRAME', PLACE)])
const movie = (...boxes) => Buffer.concat([START, box('moov', box('mvhd', 'KEPT-HEAD'), ...boxes)])
const clean = (bytes) =>
  applyPatches(
    Buffer.from(bytes),
    0,
    locationPatches((at, length) => bytes.subarray(at, at + length), bytes.length),
  )

const tables = [
  box('stsd', number(0, 1), box('gpmd')),
  box('stsz', number(0, 0, 2, 9, 9)),
  box('stsc', number(0, 1, 1, 2, 1)),
  box('stco', number(0, 1, START.indexOf(PLACE))),
]
const keys = box(
  'keys',
  number(0, 2),
  box('mdta', 'com.apple.quicktime.make'),
  box('mdta', 'com.apple.quicktime.location.ISO6709'),
)

test.each([
  ["Android's user data", movie(box('udta', box('©xyz', PLACE))), 1],
  [
    "ffmpeg's",
    movie(
      box('udta', box('meta', number(0), box('ilst', box('©xyz', box('data', PLACE)))), box('loci', PLACE)),
    ),
    1,
  ],
  [
    "Apple's keys",
    movie(
      box(
        'meta',
        box('hdlr'),
        keys,
        box('ilst', box('\0\0\0\x01', 'KEPT-MAKE'), box('\0\0\0\x02', box('data', PLACE))),
      ),
    ),
    1,
  ],
  [
    'XMP',
    Buffer.concat([movie(), box('uuid', Buffer.from('be7acfcb97a942e89c71999491e3afac', 'hex'), PLACE)]),
    1,
  ],
  ["an action camera's track", movie(box('trak', box('mdia', box('minf', box('stbl', ...tables))))), 0],
  [
    'a tag of WebM',
    Buffer.from(`\x1aE\xdf\xa3KEPT-HEAD\x45\xa3\x88LOCATION\x44\x87\x92${PLACE}KEPT-FRAME`, 'latin1'),
    0,
  ],
])('the place leaves %s, and nothing else changes', (_, bytes, inFrames) => {
  const cleaned = clean(bytes)
  expect(cleaned.toString('latin1').split(PLACE)).toHaveLength(1 + inFrames)
  expect(String(cleaned).match(/KEPT-\w{4}/g)).toEqual(String(bytes).match(/KEPT-\w{4}/g))
  expect([cleaned.length, clean(cleaned)]).toEqual([bytes.length, cleaned])
})

test('a file that is cut short anywhere is no fault', () => {
  const bytes = movie(
    box('udta', box('©xyz', PLACE)),
    box('trak', box('mdia', box('minf', box('stbl', ...tables)))),
  )
  for (let end = 0; end < bytes.length; end++) expect(clean(bytes.subarray(0, end))).toHaveLength(end)
})

describe('a motion photo', () => {
  const picture = () => sharp({ create: { width: 32, height: 16, channels: 3, background: '#c80' } })
  const pixels = (bytes) => sharp(bytes).raw().toBuffer()
  const track = (sample) =>
    box('trak', box('mdia', box('minf', box('stbl', box('stsd', number(0, 1), sample), ...tables.slice(1)))))
  const film = movie(box('udta', box('©xyz', PLACE)), track(box('camm')))
  const little = (...values) => number(...values).swap32()
  function samsung(video, country) {
    const fields = Object.entries({
      Image_UTC_Data: '1700000000',
      MotionPhoto_Data: video,
      MCC_Data: country,
    }).map(([name, value], i) =>
      Buffer.concat([little(i << 16, name.length), Buffer.from(name), Buffer.from(value)]),
    )
    const entries = fields.map((field, i) =>
      little(i << 16, Buffer.concat(fields.slice(i)).length, field.length),
    )
    return Buffer.concat([
      ...fields,
      Buffer.from('SEFH'),
      little(107, 3),
      ...entries,
      little(48),
      Buffer.from('SEFT'),
    ])
  }

  test.each([
    ["Google's JPEG", 'jpeg', (video) => video],
    ["Google's HEIF", 'avif', (video) => box('mpvd', video)],
    ["Samsung's JPEG", 'jpeg', samsung],
    ["Samsung's HEIF", 'avif', (video, country) => box('sefd', samsung(video, country))],
    ['a JPEG with two films', 'jpeg', (video) => Buffer.concat([video, Buffer.from('gap'), video])],
  ])('%s loses its place and nothing else', async (_, format, wrap) => {
    const still = await picture().toFormat(format).toBuffer()
    const cleaned = withoutLocation(Buffer.concat([still, wrap(film, '262')]))
    expect(cleaned).toEqual(Buffer.concat([still, wrap(clean(film), '\0\0\0')]))
    expect(cleaned.includes(PLACE)).toBe(false)
    expect(await pixels(cleaned)).toEqual(await pixels(still))
    expect(withoutLocation(cleaned)).toEqual(cleaned)
  })

  test('keeps the XMP that points at its film, and the track that steadies it', async () => {
    const kept = ['GCamera:MotionPhoto="1"', '<Container:Item Item:Mime="video/mp4" Item:Length="99"/>']
    const xmp = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="r"><rdf:Description exif:GPSLatitude="SECRET" ${kept[0]}><photoshop:City>SECRET</photoshop:City><dc:subject><rdf:Bag><rdf:li>SECRET</rdf:li></rdf:Bag></dc:subject>${kept[1]}</rdf:Description></rdf:RDF></x:xmpmeta>`
    const steady = movie(track(box('mett', number(0, 1), 'application/microvideo-meta-stream')))
    const cleaned = withoutLocation(Buffer.concat([await picture().withXmp(xmp).jpeg().toBuffer(), steady]))
    expect([...kept, steady, 'SECRET'].map((part) => cleaned.includes(part))).toEqual([
      true,
      true,
      true,
      false,
    ])
    expect(withoutLocation(cleaned)).toEqual(cleaned)
  })

  test('may be cut short at either end', () => {
    const bytes = samsung(film, '262')
    for (let at = 0; at < bytes.length; at++)
      for (const part of [bytes.subarray(0, at), bytes.subarray(at)])
        expect(withoutLocation(part)).toHaveLength(part.length)
  })
})
