import { BlogError } from '../../base/errors.js'

/**
 * Why data could not be had.
 * - `lost`: the network said, definitely, that it has no such chunk.
 * - `corrupt`: what arrived fails its hash or signature.
 * - `unreachable`: there was no definite answer.
 * - `invalid`: the data is authentic, but malformed or past a limit.
 */
export type Fault = 'lost' | 'corrupt' | 'unreachable' | 'invalid'

export class SwarmError extends BlogError {
  constructor(
    readonly fault: Fault,
    message: string,
  ) {
    super(message)
  }
}

export const invalid = (message: string) => new SwarmError('invalid', message)

export const isFault = (error: unknown, ...faults: Fault[]): error is SwarmError =>
  error instanceof SwarmError && faults.includes(error.fault)

/** For a `catch`: `undefined` in place of what is gone or malformed. */
export const unlessLost = (error: unknown): Promise<undefined> =>
  isFault(error, 'lost', 'invalid') ? Promise.resolve(undefined) : Promise.reject(error)
