/** Conditions and ranges, as RFC 9110 has them. Nothing here has a date of its own, so only the tags count. */

import type { IncomingMessage } from 'node:http'

type Asked = Pick<IncomingMessage, 'method' | 'headers'>

function names(list: string, etag: string | undefined, isWeakEnough: boolean): boolean {
  if (list.trim() === '*') return true
  return [...list.matchAll(/(W\/)?("[^"]*")/g)].some(
    ([, weak, tag]) => tag === etag && (isWeakEnough || !weak),
  )
}

/** The answer to a request whose condition is not met, if it is not. `headers` are those of the whole file. */
export function unmetCondition(
  { headers: asked }: Asked,
  headers: Record<string, string>,
): Response | undefined {
  const { 'if-match': wanted, 'if-none-match': known } = asked
  if (wanted !== undefined && !names(wanted, headers.etag, false))
    return new Response(null, { status: 412, headers: { 'cache-control': 'no-store' } })
  if (known === undefined || !names(known, headers.etag, true)) return undefined
  const { 'content-length': _, 'content-encoding': __, ...kept } = headers
  return new Response(null, { status: 304, headers: kept })
}

/** A range counts only for GET, in bytes, and of the very file that `If-Range` names. */
export function rangeAsked({ method, headers }: Asked, etag?: string): string | undefined {
  const isCurrent = headers['if-range'] === undefined || headers['if-range'] === etag
  return method === 'GET' && isCurrent && /^bytes=/i.test(headers.range ?? '')
    ? headers.range?.toLowerCase()
    : undefined
}
