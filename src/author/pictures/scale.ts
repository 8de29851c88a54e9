/*
 * Scales a picture down with the Lanczos filter, as sharp does. A canvas would be quicker, but each browser has a
 * filter of its own, some of which turn fine patterns into stripes, and Safari's holds only 16.7 megapixels.
 *
 * Each row is narrowed as it is read, and kept only while rows of the result still draw on it. Colours are weighed by
 * their alpha, so that what is transparent does not tint the edges.
 */
import type { Pixels, Rows } from './pixels.js'

const LOBES = 3

/** What one pixel of the result is made of: the weights of the pixels from `first` on. */
interface Blend {
  first: number
  weights: Float32Array
}

const sinc = (x: number) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x))

function blendsFor(from: number, to: number): Blend[] {
  const step = from / to
  const spread = Math.max(1, step)
  return Array.from({ length: to }, (_, at) => {
    const centre = (at + 0.5) * step - 0.5
    const first = Math.max(0, Math.ceil(centre - LOBES * spread))
    const last = Math.min(from - 1, Math.floor(centre + LOBES * spread))
    const weights = new Float32Array(last - first + 1).map((_, i) => {
      const x = (first + i - centre) / spread
      return sinc(x) * sinc(x / LOBES)
    })
    const sum = weights.reduce((a, b) => a + b)
    return { first, weights: weights.map((weight) => weight / sum) }
  })
}

function narrow(row: ArrayLike<number>, blends: Blend[], into: Float32Array): void {
  for (let x = 0; x < blends.length; x++) {
    const { first, weights } = blends[x] as Blend
    let red = 0
    let green = 0
    let blue = 0
    let alpha = 0
    for (let i = 0, at = first * 4; i < weights.length; i++, at += 4) {
      const weight = (weights[i] as number) * (row[at + 3] as number)
      red += weight * (row[at] as number)
      green += weight * (row[at + 1] as number)
      blue += weight * (row[at + 2] as number)
      alpha += weight
    }
    into[x * 4] = red
    into[x * 4 + 1] = green
    into[x * 4 + 2] = blue
    into[x * 4 + 3] = alpha
  }
}

function addTo(sum: Float32Array, row: Float32Array, weight: number): void {
  for (let at = 0; at < sum.length; at++) sum[at] = (sum[at] as number) + weight * (row[at] as number)
}

function store(sum: Float32Array, into: Uint8ClampedArray): void {
  for (let at = 0; at < sum.length; at += 4) {
    const alpha = sum[at + 3] as number
    if (alpha < 0.5) continue
    for (let colour = at; colour < at + 3; colour++) into[colour] = (sum[colour] as number) / alpha
    into[at + 3] = alpha
  }
}

export const heightAt = (width: number, picture: Pick<Rows, 'width' | 'height'>): number =>
  Math.max(1, Math.round((picture.height * width) / picture.width))

export function scale(source: Rows, width: number): Pixels {
  const height = heightAt(width, source)
  const [across, down] = [blendsFor(source.width, width), blendsFor(source.height, height)]
  const reach = down.reduce((most, { weights }) => Math.max(most, weights.length), 0)
  const recent = Array.from({ length: reach }, () => new Float32Array(width * 4))
  const narrowed = (y: number) => recent[y % reach] as Float32Array
  const [data, sum] = [new Uint8ClampedArray(width * height * 4), new Float32Array(width * 4)]
  let next = 0
  for (const [y, { first, weights }] of down.entries()) {
    for (; next < first + weights.length; next++) narrow(source.row(next), across, narrowed(next))
    sum.fill(0)
    for (const [i, weight] of weights.entries()) addTo(sum, narrowed(first + i), weight)
    store(sum, data.subarray(y * width * 4))
  }
  return { width, height, data }
}
