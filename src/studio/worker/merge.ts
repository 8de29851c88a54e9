/** What becomes of one file when the locker has changed. Each state is a hash, or `undefined` for no file. */

export interface Sides {
  here?: string
  there?: string
  /** When this device and the locker last agreed. */
  agreed?: string
  /** What this device has tried to commit since, without hearing the outcome. */
  offered?: string[]
  /** The file here is only a copy of what was published. */
  isCopy?: boolean
  /** The locker has a text that this device had before, as after the host was restored from a backup. */
  isEarlier?: boolean
}

export type Outcome = 'stay' | 'take' | 'remove' | 'both'

export function merge({ here, there, agreed, offered = [], isCopy, isEarlier }: Sides): Outcome {
  if (there === here || there === agreed || (there && offered.includes(there))) return 'stay'
  // An edit wins over a deletion, on either side.
  if (!there) return here === agreed ? 'remove' : 'stay'
  if (!here || here === agreed) return 'take'
  if (!agreed && isEarlier) return 'stay'
  return !agreed && isCopy ? 'take' : 'both'
}
