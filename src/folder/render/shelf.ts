/** Bodies that a publish has rendered, kept for the aggregate that follows in the same folder. Each is used once. */

export const SHELF_DIR = 'cache/rendered'

export interface Shelf {
  dir: string
  /** The version of Waggle, since another may render otherwise. */
  version: string
  action: 'keep' | 'take'
}
