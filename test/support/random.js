/** A seeded source of numbers from 0 up to 1 (mulberry32). */
export function seeded(seed) {
  let state = seed
  return () => {
    state = (state + 0x6d2b79f5) | 0
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state)
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32
  }
}

export const pick = (random, items) => items[Math.floor(random() * items.length)]

export function randomBytes(length, seed = 1) {
  const random = seeded(seed)
  return Buffer.alloc(length).map(() => random() * 256)
}
