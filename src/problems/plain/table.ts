/** Plain words for every kind in a table of problems. A kind that lacks them does not compile. */
export type Plain<Table extends Record<string, (values: never) => unknown>> = {
  [Kind in keyof Table]: (...values: Parameters<Table[Kind]>) => string
}

/** A file by its own name, without the folders that it is in. */
export const fileName = (path: string): string => `"${path.replace(/\/$/, '').split('/').at(-1)}"`

export const capitalised = (text: string): string => text.replace(/^\p{Ll}/u, (first) => first.toUpperCase())
