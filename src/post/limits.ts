const MB = 1 << 20

/** What Waggle accepts from an author. docs/trust.md lists these, and a test keeps the two in step. */
export const LIMITS = {
  sourceBytes: 8 * MB,
  htmlCharacters: 48 * MB,
  fileBytes: 4096 * MB,
  photoBytes: 200 * MB,
  membersOnlyBytes: 100 * MB,
  filesPerPost: 500,
  linksPerPost: 100_000,
  termsPerPost: 100_000,
  tagsPerPost: 50,
  aliasesPerPost: 50,
  commentsPerPost: 5000,
  commentCharacters: 20_000,
  commentsBytes: 4 * MB,
  nesting: 100,
  /** A level of a list is two elements. */
  htmlNesting: 200,
  title: 500,
  name: 100,
  summary: 1000,
  jsonBytes: 16 * MB,
  pieceBytes: 8 * MB,
  /** So that a full piece of the catalogue stays below its own limit. */
  entryBytes: 200_000,
  catalogueBytes: 128 * MB,
  catalogueItems: 250_000,
  renderMemoryMb: 512,
} as const

export const mayHaveDiagrams = (markdown: string): boolean => /(?:```|~~~)[ \t]*mermaid/i.test(markdown)

export const renderTimeLimitMs = (markdown: string): number =>
  Math.min(20_000, (mayHaveDiagrams(markdown) ? 10_000 : 3000) + (10_000 * markdown.length) / MB)
