import { Readable } from 'node:stream'
import { constants, createBrotliCompress, createGzip } from 'node:zlib'
import type { Context } from 'hono'
import { stream } from 'hono/streaming'
import type { NodeEnv } from '../../http/app.js'
import { DOWNLOAD } from '../../post/content-types.js'
import { encodingFor } from '../readers/files.js'

/** Low settings, since much of what passes is pictures. An answer is at most 256 KB, and needs no larger window. */
const COMPRESSORS = {
  br: () => ({
    kind: constants.BROTLI_OPERATION_FLUSH,
    zip: createBrotliCompress({
      params: { [constants.BROTLI_PARAM_QUALITY]: 4, [constants.BROTLI_PARAM_LGWIN]: 18 },
    }),
  }),
  gzip: () => ({ kind: constants.Z_SYNC_FLUSH, zip: createGzip({ level: 3 }) }),
}

/** Sends each part as soon as it is ready, compressed if the client accepts that. One that fails ends the answer. */
export function streamParts(c: Context<NodeEnv>, parts: Promise<Uint8Array>[]): Response {
  const encoding = encodingFor(c.req.header('accept-encoding'))
  c.header('content-type', DOWNLOAD)
  if (encoding === 'identity')
    return stream(
      c,
      async (out) => void (await Promise.all(parts.map(async (part) => out.write(await part)))),
    )

  const { zip, kind } = COMPRESSORS[encoding]()
  // The compressor works on another thread, and each trip there costs more than a small part does.
  const ready: Uint8Array[] = []
  const send = () => {
    if (ready.length === 0 || !zip.writable) return
    zip.write(Buffer.concat(ready.splice(0)))
    zip.flush(kind)
  }
  Promise.all(parts.map(async (part) => ready.push(await part) === 1 && setImmediate(send))).then(
    () => zip.end(Buffer.concat(ready.splice(0))),
    (error) => zip.destroy(error),
  )
  return c.body(Readable.toWeb(zip) as ReadableStream, 200, { 'content-encoding': encoding })
}
