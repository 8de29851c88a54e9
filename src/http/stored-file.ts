import type { Context } from 'hono'
import type { ChunkSource } from '../swarm/chunks/chunk.js'
import { type FileNode, streamFile } from '../swarm/chunks/file-reader.js'
import type { NodeEnv } from './app.js'
import { rangeAsked } from './conditions.js'

/** The path of a request within a site, decoded once. `undefined` if it is not UTF-8. */
export function sitePath(url: string, skip = 1): { path: string; search: string } | undefined {
  const end = url.indexOf('?')
  const path = url.slice(skip, end < 0 ? undefined : end)
  try {
    return {
      path: path.includes('%') ? decodeURIComponent(path) : path,
      search: end < 0 ? '' : url.slice(end),
    }
  } catch {
    return undefined
  }
}

/** Streams a file of any size, or the range of it that is asked for. Its first bytes are read before anything is sent. */
export async function streamResponse(
  c: Context<NodeEnv>,
  source: ChunkSource,
  file: FileNode,
  headers: Record<string, string>,
  status = 200,
): Promise<Response> {
  const { incoming } = c.env
  const range = status === 200 ? parseRange(rangeAsked(incoming, headers.etag), file.size) : undefined
  if (range === 'unsatisfiable')
    return new Response(null, { status: 416, headers: { 'content-range': `bytes */${file.size}` } })
  const [start, end] = range ?? [0, file.size]
  const init = {
    status: range ? 206 : status,
    headers: {
      ...headers,
      'accept-ranges': 'bytes',
      'content-length': String(end - start),
      ...(range && { 'content-range': `bytes ${start}-${end - 1}/${file.size}` }),
    },
  }
  if (incoming.method === 'HEAD') return new Response(null, init)
  const parts = streamFile(source, file, start, end)
  let next: IteratorResult<Buffer> | undefined = await parts.next()
  if (next.value?.length === end - start) return new Response(next.value, init)
  const pull = async (controller: ReadableStreamDefaultController) => {
    // A chunk that turns out to be missing cuts the connection, so that no cache keeps half a file.
    const part = next ?? (await parts.next().catch(() => void c.env.outgoing.destroy()))
    next = undefined
    if (!part || part.done) controller.close()
    else controller.enqueue(part.value)
  }
  return new Response(new ReadableStream({ pull }, { highWaterMark: 0 }), init)
}

/** Several ranges at once are answered with the whole file, which HTTP allows. */
export function parseRange(
  header: string | undefined,
  size: number,
): [start: number, end: number] | 'unsatisfiable' | undefined {
  if (!header || header.includes(',') || size === 0) return undefined
  const [, from, to] = /^bytes=\s*(\d*)-(\d*)$/.exec(header) ?? []
  const start = from ? Number(from) : Math.max(0, size - Number(to))
  const end = from && to ? Math.min(size, Number(to) + 1) : size
  return (from || to) && start < end ? [start, end] : 'unsatisfiable'
}
