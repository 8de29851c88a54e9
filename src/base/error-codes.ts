/** The codes that the system's own failures have, as `#base/error-codes`: each name with its number. */

export type ErrorCodes = Readonly<Record<string, number>>
