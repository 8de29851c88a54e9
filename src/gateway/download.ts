import type { OutgoingHttpHeaders } from 'node:http'
import { pipeline } from 'node:stream/promises'
import { parseRange } from '../http/stored-file.js'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { isFault } from '../swarm/chunks/errors.js'
import { openFile, streamFile } from '../swarm/chunks/file-reader.js'
import { type Exchange, HttpError } from './http.js'

/** Sends a file as Go's ServeContent would: with Range and If-None-Match, both of which HEAD ignores. */
export async function sendFile(
  { request, response }: Exchange,
  source: ChunkSource,
  ref: Address,
  headers: OutgoingHttpHeaders,
) {
  const file = await openFile(source, ref).catch((error) => {
    throw isFault(error, 'lost') ? new HttpError(404) : new HttpError(500, 'joiner failed')
  })
  if (request.method === 'HEAD')
    return void response.writeHead(200, { ...headers, 'Content-Length': file.size }).end()
  const { ETag } = headers
  if (ETag && request.headers['if-none-match']?.split(/,\s*(?:W\/)?|^W\//).includes(String(ETag))) {
    return void response.writeHead(304, { ETag }).end()
  }

  const range = parseRange(request.headers.range, file.size)
  if (range === 'unsatisfiable')
    return void response.writeHead(416, { 'Content-Range': `bytes */${file.size}` }).end()
  const [start, end] = range ?? [0, file.size]
  response.writeHead(range ? 206 : 200, {
    'Content-Type': sniff(
      (await streamFile(source, file, 0, Math.min(file.size, 512)).next()).value ?? Buffer.alloc(0),
    ),
    ...headers,
    'Accept-Ranges': 'bytes',
    'Last-Modified': new Date().toUTCString(),
    ...(range && { 'Content-Range': `bytes ${start}-${end - 1}/${file.size}` }),
    // Last: after it, Node would encode a Content-Disposition a second time.
    'Content-Length': end - start,
  })
  await pipeline(streamFile(source, file, start, end), response)
}

/** The commonest cases of Go's guess, for content that names no type. */
export function sniff(start: Buffer): string {
  const text = start.toString('latin1', 0, 512)
  if (
    /^\s*<(?:!doctype html|html|head|script|iframe|h1|div|font|table|a|style|title|b|body|br|p|!--)[ >]/i.test(
      text,
    )
  ) {
    return 'text/html; charset=utf-8'
  }
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what marks data as binary
  return /[\x00-\x08\x0b\x0e-\x1a\x1c-\x1f]/.test(text)
    ? 'application/octet-stream'
    : 'text/plain; charset=utf-8'
}
