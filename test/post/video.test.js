import { expect, test } from 'vitest'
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
