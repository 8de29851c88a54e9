/** How much a kind of problem matters, worst first. A report shows them in this order. */
export const RANKS = [
  /** A post stays on this machine. Every hold has this rank. */
  'held',
  /** A post cannot be published until it is corrected, or is imported as a draft or not at all. */
  'stopped',
  /** Readers will miss a picture, a file or a page. */
  'missing',
  /** The rank of a kind that declares none. */
  'other',
  /** Something that readers did not need stays behind. */
  'leftBehind',
] as const

export type Rank = (typeof RANKS)[number]

/** Gives a rank to some entries of a table: `{ ...ranked('missing', { lostFile: () => '…' }), other: () => '…' }`. */
export function ranked<Table extends Record<string, (values: never) => string>>(
  rank: Rank,
  table: Table,
): Table {
  for (const words of Object.values(table)) Object.assign(words, { rank })
  return table
}

export const declaredRank = (words: object): Rank => ('rank' in words ? (words.rank as Rank) : 'other')
