/** What the host accepts. docs/hosting.md lists these. */
export const HOST_LIMITS = {
  connections: 4096,
  /** Not for a proxy on the same machine, which speaks for everybody. */
  connectionsPerAddress: 128,
  headersMs: 10_000,
  /** Waggle 0.4 sends 4 MB at once, which takes 85 s at 400 kbit/s. */
  requestMs: 150_000,
  /** Longer than an author waits for the network. */
  silenceMs: 150_000,
  /** For each author, and for the failed requests in her name from each address. */
  requestsPerSecond: 40,
  burst: 200,
  requestsAtOnce: 32,
  /** How far the time in a request may be from the host's. */
  signedMs: 120_000,
  /** How long a reader waits for the node, and how many chunks are asked of it at once. */
  fetchMs: 20_000,
  fetchesAtOnce: 256,
  graceMs: 30_000,
  /** How long a locker keeps a part that waits for its commit, and one that a commit has replaced. */
  lockerWaitingMs: 3_600_000,
  lockerReplacedMs: 600_000,
  /** How much of each of those kinds it keeps beyond the quota. */
  lockerSpareBytes: 16 << 20,
} as const
