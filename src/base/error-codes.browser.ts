import type { ErrorCodes } from './error-codes.js'

/** The disk in memory fails in one way only. */
export const ERROR_CODES: ErrorCodes = { ENOENT: 2 }
