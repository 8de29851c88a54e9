/** Answers for the files of a site: ETags, compression and ranges. Pages are kept in memory, ready to send. */

import { promisify } from 'node:util'
import { brotliCompress, constants, gzip } from 'node:zlib'
import type { Context } from 'hono'
import { LRUCache } from 'lru-cache'
import type { NodeEnv } from '../../http/app.js'
import { rangeAsked, unmetCondition } from '../../http/conditions.js'
import { streamResponse } from '../../http/stored-file.js'
import { DOWNLOAD } from '../../post/content-types.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'
import { openFile, readFile } from '../../swarm/chunks/file-reader.js'

const MEMORY_BYTES = 96 << 20
const LARGEST_KEPT = 2 << 20
const IS_TEXT = /^text\/|json|xml/
const COMPRESS = {
  br: (bytes: Buffer) =>
    promisify(brotliCompress)(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } }),
  gzip: (bytes: Buffer) => promisify(gzip)(bytes),
  identity: async (bytes: Buffer) => bytes,
}

type Bytes = Buffer<ArrayBuffer>
export type Encoding = keyof typeof COMPRESS
export type HeaderMap = Record<string, string>

/** A file of a site, and how it is to be served. */
export interface Served {
  ref: Address
  status: 200 | 404
  headers: HeaderMap
  isText: boolean
  /** By encoding: the key of its bytes, and all its headers. Made when first needed. */
  forms: Partial<Record<Encoding, { key: string; headers: HeaderMap }>>
}

/** With `nosniff`, a browser loads as a script or a worker only what has the type of one. */
export const SAFETY: HeaderMap = {
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'strict-origin-when-cross-origin',
  'content-security-policy': "script-src 'none'; frame-ancestors 'none'",
}
/** A page of the homepage has a policy in its head, which names the theme's scripts by their hashes. */
const OF_A_PAGE: HeaderMap = { 'content-security-policy': "frame-ancestors 'none'" }

export const NO_ROBOTS: HeaderMap = { 'x-robots-tag': 'noindex, nofollow' }

/** The studio keeps authors' keys on this origin, so nothing here has the type of a script: all of those have that word. */
export function served(ref: Address, given: string, status: Served['status'], extra?: HeaderMap): Served {
  const printable = given.replace(/[^ -~]/g, '')
  const type = /script/i.test(printable) ? DOWNLOAD : printable
  const isText = IS_TEXT.test(type)
  const headers = {
    'content-type': type,
    // A browser that kept a page without asking could show it after a newer one.
    'cache-control': isText || type === DOWNLOAD ? 'no-cache' : 'max-age=600',
    ...SAFETY,
    ...(type.startsWith('text/html') && OF_A_PAGE),
    ...extra,
  }
  return { ref, status, headers, isText, forms: {} }
}

const [ACCEPTS_BR, ACCEPTS_GZIP] = ['br', 'gzip'].map(
  (name) => new RegExp(`(?:^|[, ])${name}\\b(?! *; *q=0(?:\\.0*)? *(?:,|$))`, 'i'),
) as [RegExp, RegExp]

export const encodingFor = (accepted?: string): Encoding =>
  !accepted
    ? 'identity'
    : ACCEPTS_BR.test(accepted)
      ? 'br'
      : ACCEPTS_GZIP.test(accepted)
        ? 'gzip'
        : 'identity'

function formOf({ ref, headers, status, forms }: Served, encoding: Encoding) {
  const key = `"${ref.slice(0, 32)}${encoding === 'identity' ? '' : `-${encoding}`}"`
  const coded = encoding === 'identity' ? undefined : { 'content-encoding': encoding }
  forms[encoding] ??= {
    key: ref + encoding,
    headers: { ...headers, ...(status === 200 && { etag: key }), ...coded, vary: 'Accept-Encoding' },
  }
  return forms[encoding]
}

export class Files {
  private readonly bodies = new LRUCache<string, Bytes>({
    maxSize: MEMORY_BYTES,
    sizeCalculation: ({ length }) => length + 300,
  })
  private readonly loading = new Map<string, Promise<Bytes>>()

  constructor(private readonly source: ChunkSource) {}

  /** At once, for a page that has been asked for before. */
  respond(c: Context<NodeEnv>, file: Served): Response | Promise<Response> {
    const { incoming } = c.env
    const plain = file.forms.identity ?? formOf(file, 'identity')
    const isWhole = file.isText && (file.status !== 200 || !rangeAsked(incoming, plain.headers.etag))
    if (!isWhole) return unmet(c, file, plain.headers) ?? this.load(c, file)
    const encoding = encodingFor(incoming.headers['accept-encoding'])
    const { key, headers } = file.forms[encoding] ?? formOf(file, encoding)
    const body = this.bodies.get(key)
    return body ? (unmet(c, file, headers) ?? whole(file, headers, body)) : this.load(c, file, encoding)
  }

  private async load(c: Context<NodeEnv>, file: Served, wanted?: Encoding): Promise<Response> {
    const root = await openFile(this.source, file.ref)
    const encoding = root.size > LARGEST_KEPT ? undefined : wanted
    const { key, headers } = formOf(file, encoding ?? 'identity')
    const refusal = unmet(c, file, headers)
    if (refusal || !encoding) return refusal ?? streamResponse(c, this.source, root, headers, file.status)
    const loading =
      this.loading.get(key) ??
      readFile(this.source, file.ref, LARGEST_KEPT)
        .then(COMPRESS[encoding])
        // A copy of its own, since a slice would keep a larger buffer alive.
        .then((bytes) => Buffer.from(new Uint8Array(bytes).buffer))
        .finally(() => this.loading.delete(key))
    this.loading.set(key, loading)
    const body = await loading
    this.bodies.set(key, body)
    return whole(file, headers, body)
  }
}

const unmet = (c: Context<NodeEnv>, { status }: Served, headers: HeaderMap) =>
  status === 200 ? unmetCondition(c.env.incoming, headers) : undefined

function whole({ status }: Served, headers: HeaderMap, body: Bytes): Response {
  headers['content-length'] ??= String(body.length)
  return new Response(body, { status, headers })
}
