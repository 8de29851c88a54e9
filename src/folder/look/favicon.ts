/** favicon.ico, which browsers and feed readers ask for without being told to. */

const SIZE = 48
const HONEY = '#e9a020'

/** An ICO file is a header, one entry, and a PNG or a bitmap. */
function ico(image: Buffer, bits: number): Buffer {
  const header = Buffer.alloc(22)
  header.set([0, 0, 1, 0, 1, 0, SIZE, SIZE, 0, 0, 1, 0, bits, 0])
  header.writeUInt32LE(image.length, 14)
  header.writeUInt32LE(header.length, 18)
  return Buffer.concat([header, image])
}

export const faviconOf = async (draw: (size: number) => Promise<Buffer>) => ico(await draw(SIZE), 32)

/** The hexagon of a blog that has no icon: one colour and a mask, so that no picture library is loaded for it. */
export function plainFavicon(colour = HONEY): Buffer {
  const [header, rowBytes] = [Buffer.alloc(48), 8]
  for (const [i, value] of [40, SIZE, 2 * SIZE, 0x10001].entries()) header.writeUInt32LE(value, 4 * i)
  header.set(Buffer.from(colour.slice(1), 'hex').reverse(), 44)
  const shape = Buffer.alloc(SIZE * rowBytes)
  for (let y = 0; y < SIZE; y++) {
    for (let x = 0; x < SIZE; x++) {
      const [across = 0, up = 0] = [x, y].map((at) => Math.abs((2 * at + 1) / SIZE - 1))
      const at = y * rowBytes + (x >> 3)
      if (across < 0.875 && up + across / 1.75 < 1) shape[at] = (shape[at] ?? 0) | (0x80 >> (x & 7))
    }
  }
  return ico(Buffer.concat([header, shape, shape.map((byte) => ~byte)]), 1)
}
