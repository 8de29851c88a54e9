/** One HTTP request to a host, and what its failure means. */

import * as v from 'valibot'
import { asBytes, type Bytes, concat, stringOf } from '#base/bytes'
import type { Clock } from '../../base/clock.js'
import { BlogError, messageOf } from '../../base/errors.js'
import { CONFIG_FILE } from '../../formats/config.js'
import { HOST_PREFIX, MAX_FRAME_BYTES, PER_REQUEST } from '../../formats/host.js'
import { line } from '../../formats/parts/schema.js'
import { oneLine } from '../../post/text.js'
import { SwarmError } from '../../swarm/chunks/errors.js'

const MAX_ANSWER_BYTES = PER_REQUEST.asked * MAX_FRAME_BYTES

/** `status` is 0 if there was no connection, and 408 if time ran out. `movedTo` is from a permanent redirect. */
export class HostRefusal extends SwarmError {
  constructor(
    readonly status: number,
    message: string,
    readonly movedTo?: URL,
  ) {
    super('unreachable', message)
  }
}

export const oddAnswer = (url: string, why: string): string =>
  `The answer of ${url} is not what a blog's host would send (${why}). Check "host" in ${CONFIG_FILE}, or the link.`

export interface Request extends Pick<RequestInit, 'method' | 'headers' | 'body'> {
  /** The host's, ending in a slash. */
  url: string
  route: string
  timeoutMs: number
  /** Of the answer. By default, a full one of chunks. */
  maxBytes?: number
  clock: Clock
  signals: (AbortSignal | undefined)[]
}

export type Read<T> = (parts: AsyncIterable<Bytes>) => Promise<T>

export async function fetchFromHost<T>(
  { url, route, timeoutMs, maxBytes = MAX_ANSWER_BYTES, clock, signals, ...init }: Request,
  read: Read<T>,
): Promise<T> {
  const over = new AbortController()
  const end = () => over.abort()
  const cancel = clock.after(timeoutMs, end)
  for (const signal of signals) signal?.addEventListener('abort', end)
  try {
    for (const signal of signals) signal?.throwIfAborted()
    const response = await fetch(url + HOST_PREFIX + route, {
      ...init,
      signal: over.signal,
      redirect: 'manual',
    })
    const parts = partsOf(response, url, maxBytes, over.signal)
    if (response.ok) return await read(parts)
    throw refusalIn(response, jsonIn(await whole(parts)), url)
  } catch (error) {
    for (const signal of signals) signal?.throwIfAborted()
    if (error instanceof BlogError) throw error
    const why = over.signal.aborted ? 'no answer in time' : messageOf((error as Error).cause ?? error)
    throw unreachable(over.signal.aborted ? 408 : 0, url, why)
  } finally {
    cancel()
    for (const signal of signals) signal?.removeEventListener('abort', end)
  }
}

const unreachable = (status: number, url: string, why: string) =>
  new HostRefusal(
    status,
    `Cannot reach the blog's host at ${url} (${why}). Try again later, or ask the admin.`,
  )

function refusalIn({ type, status, headers, url: asked }: Response, body: unknown, url: string): HostRefusal {
  const said = v.safeParse(v.object({ error: line(1000) }), body)
  if (said.success) return new HostRefusal(status, `The host at ${url} says: ${said.output.error}`)
  // A browser does not say where a redirect leads.
  if (type === 'opaqueredirect')
    return new HostRefusal(
      302,
      `The blog's host at ${url} leads to another address. Reload the page, or ask the admin whether the blog has moved.`,
    )
  // The proxy in front of it answers while it is down.
  if ([502, 503, 504].includes(status)) return unreachable(0, url, `its proxy answers with status ${status}`)
  if (status === 408) return unreachable(status, url, 'the request took too long to send')
  const to = headers.get('location') ?? ''
  const isMove = (status === 301 || status === 308) && to !== '' && URL.canParse(to, asked)
  const why = `status ${status}${to && `, to ${oneLine(to.slice(0, 200))}`}`
  return new HostRefusal(status, oddAnswer(url, why), isMove ? new URL(to, asked) : undefined)
}

/** The body is cancelled here, since an answer that is left open keeps the process from exiting. */
async function* partsOf(
  { body }: Response,
  url: string,
  maxBytes: number,
  signal: AbortSignal,
): AsyncGenerator<Bytes> {
  const reader = body?.getReader()
  const stop = () => void reader?.cancel().catch(() => {})
  signal.addEventListener('abort', stop)
  try {
    let size = 0
    for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
      size += next.value.length
      if (size > maxBytes) throw new SwarmError('unreachable', oddAnswer(url, 'it is too long'))
      yield asBytes(next.value)
    }
    signal.throwIfAborted()
  } finally {
    stop()
  }
}

export async function whole(parts: AsyncIterable<Bytes>): Promise<Bytes> {
  const all: Bytes[] = []
  for await (const part of parts) all.push(part)
  return concat(all)
}

export function jsonIn(bytes: Bytes): unknown {
  try {
    return JSON.parse(stringOf(bytes))
  } catch {
    return undefined
  }
}
