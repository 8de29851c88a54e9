import { stringOf } from '#base/bytes'
import { partsOfWebp } from './parts.js'

const [GIF_EXTENSION, GIF_FRAME] = [0x21, 0x2c]

/** Whether a GIF or a WebP has several frames. An animated PNG counts as its first, because it does for sharp. */
export function isAnimated(bytes: Uint8Array): boolean {
  if (stringOf(bytes, 'latin1', 0, 4) === 'GIF8') return framesOfGif(bytes) > 1
  return [...partsOfWebp(bytes)].filter(({ name }) => name === 'ANMF').length > 1
}

function framesOfGif(gif: Uint8Array): number {
  const paletteBytes = (flags = 0) => (flags & 0x80 ? 6 << (flags & 7) : 0)
  let frames = 0
  for (let at = 13 + paletteBytes(gif[10]); gif[at] === GIF_EXTENSION || gif[at] === GIF_FRAME; at++) {
    if (gif[at] === GIF_FRAME) frames++
    at += gif[at] === GIF_FRAME ? 11 + paletteBytes(gif[at + 9]) : 2
    // Both go on in pieces that begin with their length, up to an empty one.
    while (gif[at]) at += 1 + (gif[at] as number)
  }
  return frames
}
