import { type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http'
import { bareHex, isHex } from '../base/hex.js'

/** One request, with the groups that its route matched. */
export interface Exchange {
  request: IncomingMessage
  response: ServerResponse
  params: string[]
  /** The path and the query as they were sent. */
  path: string
  search: string
}

export type Route = [method: string, path: RegExp, handle: (exchange: Exchange) => unknown]

/** Becomes an answer in Bee's error format. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message = STATUS_CODES[status],
    readonly reasons?: { field: string; error: string }[],
  ) {
    super(message)
  }
}

export function sendJson(response: ServerResponse, status: number, body: unknown): void {
  const text = `${JSON.stringify(body)}\n`
  response.writeHead(status, {
    'Content-Type': 'application/json; charset=utf-8',
    'Content-Length': Buffer.byteLength(text),
  })
  response.end(text)
}

export function redirect(response: ServerResponse, status: number, location: string): void {
  response.writeHead(status, { Location: location, 'Content-Length': 0 }).end()
}

/** `bytes` is the length that Bee insists on, where it does. */
export function hexParam(
  value: string | undefined,
  where: 'path' | 'query' | 'header',
  field: string,
  bytes?: number,
): string {
  const hex = bytes === 20 ? bareHex(value ?? '') : (value ?? '').toLowerCase()
  if (isHex(hex, bytes)) return hex
  throw new HttpError(400, `invalid ${where} params`, [
    { field, error: hex === '' ? 'want required:' : 'invalid hex' },
  ])
}

export async function readBody(request: IncomingMessage, limit: number): Promise<Buffer> {
  const parts: Buffer[] = []
  let size = 0
  for await (const part of request) {
    size += part.length
    if (size <= limit) parts.push(part)
  }
  if (size > limit) throw new HttpError(413)
  return Buffer.concat(parts)
}

/** Bee puts raw UTF-8 into headers. Node takes it a byte at a time, and refuses control characters. */
export const headerValue = (text: string): string =>
  Buffer.from(text.replace(/\p{Cc}/gu, ' ')).toString('latin1')
