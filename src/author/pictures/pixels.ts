/** Four bytes a pixel: red, green, blue, and an alpha that they are not multiplied by. */
export interface Pixels {
  width: number
  height: number
  data: Uint8ClampedArray<ArrayBuffer>
}

/** The same, a row at a time, so that a large picture need not be in memory twice. */
export interface Rows {
  width: number
  height: number
  /** Valid until the next call. */
  row(y: number): Uint8Array | Uint8ClampedArray
}

/** A file that has been opened, the right way up. */
export interface Picture {
  width: number
  height: number
  isAnimated: boolean
  /** A drawing is made at this width. A photo has its own. */
  rows(width: number): Promise<Rows>
  close(): void
}

export const rowsOf = (
  { width, height, data }: Pick<Rows, 'width' | 'height'> & { data: ReturnType<Rows['row']> },
  stride = width * 4,
): Rows => ({ width, height, row: (y) => data.subarray(y * stride, y * stride + width * 4) })
