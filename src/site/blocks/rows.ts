/** A gallery's rows. Each picture of a row is as wide as its shape asks for, so all are equally high and none is cropped. */

export interface Shape {
  width: number
  height: number
}

export interface Cell<T> {
  picture: T
  /** Its part of the row's width, in percent. */
  share: number
  /** The same on a phone, where 100 is a line of its own. */
  phoneShare: number
}

/** A panorama, or a strip of a screen, would leave its neighbours no height. */
const WIDEST = 2.6
/** A row of this many squares is about 100 pixels high on a phone. */
const FULLEST_ON_PHONE = 3.4

const ratioOf = ({ width, height }: Shape) => width / height
const sumOf = (row: Shape[]) => row.reduce((sum, picture) => sum + ratioOf(picture), 0)

/** In threes, and four as two and two, so that none is left alone. */
function grouped<T>(run: T[]): T[][] {
  const rows: T[][] = []
  for (let at = 0; at < run.length; ) {
    const count = run.length - at === 4 ? 2 : 3
    rows.push(run.slice(at, at + count))
    at += count
  }
  return rows
}

function cellsOf<T extends Shape>(row: T[]): Cell<T>[] {
  const [first, , last] = row
  const alone =
    first && last && sumOf(row) > FULLEST_ON_PHONE
      ? ratioOf(first) >= ratioOf(last)
        ? first
        : last
      : undefined
  const together = row.filter((picture) => picture !== alone)
  return row.map((picture) => ({
    picture,
    share: (100 * ratioOf(picture)) / sumOf(row),
    phoneShare: picture === alone ? 100 : (100 * ratioOf(picture)) / sumOf(together),
  }))
}

export function rowsOf<T extends Shape>(pictures: T[]): Cell<T>[][] {
  const runs: T[][] = [[]]
  for (const picture of pictures) {
    if (ratioOf(picture) > WIDEST) runs.push([picture], [])
    else runs.at(-1)?.push(picture)
  }
  return runs.flatMap(grouped).map(cellsOf)
}

/** The width at which the first of a row's pictures reaches its own size. */
export const fullWidthOf = (row: Shape[]): number =>
  Math.round(sumOf(row) * Math.min(...row.map(({ height }) => height)))
