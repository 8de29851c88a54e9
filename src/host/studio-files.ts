/** The studio as it was built for browsers. Each file is compressed once, when it is first asked for. */

import { readdir, readFile } from 'node:fs/promises'
import { extname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { brotliCompress, constants, gzip } from 'node:zlib'
import { sha256Hex } from '#base/crypto'
import { limiter } from '../base/concurrency.js'
import { DOWNLOAD } from '../post/content-types.js'
import type { Encoding, HeaderMap } from './readers/files.js'

const BUILT = fileURLToPath(new URL('../studio/hosted/', import.meta.url))
const TYPES = new Map([
  ['.html', 'text/html; charset=utf-8'],
  ['.js', 'text/javascript; charset=utf-8'],
  ['.css', 'text/css; charset=utf-8'],
  ['.txt', 'text/plain; charset=utf-8'],
  ['.wasm', 'application/wasm'],
])
/** The best takes two seconds a megabyte, which the first to ask waits for. It is for what every visit begins with. */
const qualityFor = (name: string, { length }: Buffer) => (/\.(?:js|css)$/.test(name) && length < 1e6 ? 11 : 9)
const COMPRESS = {
  br: (bytes: Buffer, name: string) =>
    promisify(brotliCompress)(bytes, {
      params: { [constants.BROTLI_PARAM_QUALITY]: qualityFor(name, bytes) },
    }),
  gzip: (bytes: Buffer) => promisify(gzip)(bytes, { level: 9 }),
}

interface Form {
  body: Uint8Array<ArrayBuffer>
  headers: HeaderMap
}

export class StudioFiles {
  private files?: Promise<Map<string, Buffer>>
  private readonly forms = new Map<string, Promise<Form>>()
  /** Node has four threads for this, and files and readers' pages need some of them. */
  private readonly inTurn = limiter(2)

  /** `undefined` unless the build has a file of exactly that name. */
  async get(name: string, encoding: Encoding): Promise<Form | undefined> {
    this.files ??= readAll().catch((error) => {
      this.files = undefined
      throw error
    })
    const bytes = (await this.files).get(name)
    if (!bytes) return undefined
    const form = this.forms.get(`${encoding} ${name}`) ?? this.formOf(name, bytes, encoding)
    this.forms.set(`${encoding} ${name}`, form)
    return form
  }

  private async formOf(name: string, bytes: Buffer, encoding: Encoding): Promise<Form> {
    const body = encoding === 'identity' ? bytes : await this.inTurn(() => COMPRESS[encoding](bytes, name))
    const headers = {
      'content-type': TYPES.get(extname(name)) ?? DOWNLOAD,
      'content-length': String(body.length),
      ...(encoding !== 'identity' && { 'content-encoding': encoding }),
      // The folder is named by a hash of all that is in it.
      'cache-control': name.includes('/') ? 'max-age=31536000, immutable' : 'no-cache',
      etag: `"${sha256Hex(body).slice(0, 32)}"`,
      vary: 'Accept-Encoding',
    }
    return { body: new Uint8Array(body), headers }
  }
}

/** All at once, so that an upgrade under a running host does not mix two builds. */
async function readAll(): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>()
  for (const name of await readdir(BUILT, { recursive: true }))
    if (extname(name)) files.set(name.replaceAll('\\', '/'), await readFile(join(BUILT, name)))
  return files
}
