import { SwarmError } from '../chunks/errors.js'

export const cannotUpload = (url: string): string =>
  `The node at ${url} cannot upload: it is an ultra-light node, which only reads. Fund it with xDAI and xBZZ, and run it ` +
  'as a light node (in Swarm Desktop: "Setup wallet"; in Bee: swap-enable and blockchain-rpc-endpoint).'

/** What a node that has no blockchain says about postage. */
const NO_CHAIN = /^(?:chain is disabled|block number unavailable)/i

/** The node answered, and the answer was an error. */
export class Refusal extends SwarmError {
  constructor(
    readonly status: number,
    /** Bee's own words. Empty if the answer did not look like Bee's. */
    readonly reason: string,
    url: string,
  ) {
    const answer = `The Bee node at ${url} answered ${status} ${reason}`.trim()
    super('unreachable', NO_CHAIN.test(reason) ? cannotUpload(url) : answer + hintFor(status, reason))
  }

  /** Bee has one status for a full batch and for an empty wallet. */
  get isForLackOfFunds(): boolean {
    return lacksFunds(this.reason)
  }
}

/** Something answered, and not as Bee would. */
export class OddAnswer extends SwarmError {
  constructor(url: string, detail: string) {
    super(
      'unreachable',
      `The answer of ${url} is not what Bee would send (${detail.slice(0, 200)})${hintFor(200, '')}`,
    )
  }
}

const lacksFunds = (reason: string) => /out of funds|insufficient (?:funds|balance)/i.test(reason)

function hintFor(status: number, reason: string): string {
  if (lacksFunds(reason))
    return '. Its wallet has too little xBZZ, or no xDAI for the fee. Fund the wallet, or ask for less.'
  if (status === 402) return '. The batch is full: run "blog postage extend --size <size>".'
  if (/batch/.test(reason)) return '. It may have just expired: "blog status" says what to do.'
  if (reason === 'chunk write error') return '. Its batch may be full: see "blog status".'
  if (status === 503) return '. It is probably still starting: try again in a few minutes.'
  if (reason === '')
    return '. Check that this is the address of a Bee API (--bee, BEE_URL or "bee" in the config).'
  return '. Check the node with "blog status", then run the command again.'
}

export const isRefusal = (error: unknown, status: number, reason?: string): error is Refusal =>
  error instanceof Refusal && error.status === status && (reason === undefined || error.reason === reason)

export const isPassing = ({ status, reason }: Refusal): boolean =>
  (status >= 500 || status === 429) && !NO_CHAIN.test(reason)

export function reasonIn(body: unknown): string {
  try {
    const binary = body instanceof Uint8Array || body instanceof ArrayBuffer
    const { message } = binary ? JSON.parse(new TextDecoder().decode(body)) : body
    return typeof message === 'string' ? message.slice(0, 200) : ''
  } catch {
    return ''
  }
}
