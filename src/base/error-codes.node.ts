import { constants } from 'node:os'
import type { ErrorCodes } from './error-codes.js'

export const ERROR_CODES: ErrorCodes = constants.errno
