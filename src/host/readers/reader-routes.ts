import type { Context } from 'hono'
import { LRUCache } from 'lru-cache'
import { BlogError } from '../../base/errors.js'
import { HOST_PREFIX } from '../../formats/host.js'
import type { NodeEnv } from '../../http/app.js'
import { sitePath } from '../../http/stored-file.js'
import { DOWNLOAD } from '../../post/content-types.js'
import { encodePath, isSlug } from '../../post/names.js'
import { faviconPath, READERS_WORKER, rootFrom } from '../../site/paths.js'
import { CHUNK_SIZE, type ChunkSource } from '../../swarm/chunks/chunk.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { readFile } from '../../swarm/chunks/file-reader.js'
import { Files, SAFETY, type Served, served } from './files.js'
import type { Homepage, Shown } from './homepage.js'
import { destinationOf } from './paths.js'
import type { SignedCopies } from './signed-copies.js'

const KNOWN_PATHS = 50_000
/** The signed copies would only be duplicates of the blog's pages, and are their authors' to fill. */
const ROBOTS = `User-agent: *\nDisallow: /${HOST_PREFIX}`
const SIGNED_COPY = /^\.waggle\/bzz\/([0-9a-f]{64})(?:\/(.*))?$/s

const plain = (status: number, text: string, headers?: object) =>
  new Response(`${text}\n`, {
    status,
    headers: {
      'content-type': 'text/plain; charset=utf-8',
      'cache-control': 'no-store',
      ...SAFETY,
      ...headers,
    },
  })

/** Relative, so that it is right behind any proxy and can lead nowhere else. `from` is the path as it was asked for. */
const redirect = (status: number, from: string, to: string, search = '') =>
  plain(status, 'Moved.', { location: rootFrom(from) + encodePath(to) + search })

const unavailable = () =>
  plain(503, 'This cannot be fetched from Swarm right now. Try again shortly.', { 'retry-after': '10' })

/** Everything that a reader asks for. */
export class Readers {
  private readonly files: Files
  /** By the URL as it is asked for, within one version. */
  private known = { root: '', files: new LRUCache<string, Served>({ max: KNOWN_PATHS }) }

  constructor(
    private readonly homepage: Homepage,
    private readonly source: ChunkSource,
    private readonly copies: SignedCopies,
  ) {
    this.files = new Files(source)
  }

  respond(c: Context<NodeEnv>): Response | Promise<Response> {
    const { shown } = this.homepage
    const { url = '', method } = c.env.incoming
    if (method !== 'GET' && method !== 'HEAD')
      return plain(405, 'Pages can only be read.', { allow: 'GET, HEAD' })
    if (!shown) return unavailable()
    if (this.known.root !== shown.root) {
      this.known.files.clear()
      this.known.root = shown.root
    }
    const file = this.known.files.get(url)
    const response = file ? this.files.respond(c, file) : this.find(c, shown, url)
    return response instanceof Promise ? this.guarded(c, shown, response) : response
  }

  private async guarded(c: Context<NodeEnv>, shown: Shown, response: Promise<Response>): Promise<Response> {
    const answer = await response.catch((error) => {
      if (isFault(error, 'invalid')) return plain(404, 'There is no page here.')
      if (error instanceof BlogError || error?.name === 'TimeoutError') return unavailable()
      throw error
    })
    // Somebody may have been given a newer version while this one was being read.
    return this.homepage.shown?.root === shown.root ? answer : this.respond(c)
  }

  private async robots({ manifest }: Shown): Promise<string> {
    const own = await manifest.get('robots.txt')
    const sitemap = own && /^Sitemap: .*/m.exec(String(await readFile(this.source, own.ref, CHUNK_SIZE)))
    return sitemap ? `${ROBOTS}\n\n${sitemap[0]}` : ROBOTS
  }

  private async find(c: Context<NodeEnv>, shown: Shown, url: string): Promise<Response> {
    const asked = url.startsWith('/') ? sitePath(url) : undefined
    if (!asked) return plain(400, 'That is not a valid path.')
    const { path, search } = asked
    const from = url.slice(1, url.length - search.length)
    if (path === 'robots.txt')
      return plain(200, await this.robots(shown), { 'cache-control': 'max-age=3600' })
    if (path === READERS_WORKER) return plain(404, 'There is no page here.')
    const [, address, inner] = SIGNED_COPY.exec(path) ?? []
    if (address && inner === undefined) return redirect(301, from, `${path}/`, search)
    const signer = shown.authors.get(/^authors\/([^/]+)\/signed\/$/.exec(path)?.[1] ?? '')?.person
    if (signer) {
      const slug = new URLSearchParams(search).get('post') ?? ''
      return redirect(
        302,
        from,
        `${HOST_PREFIX}bzz/${signer.feedManifest}/${isSlug(slug) ? `posts/${slug}/` : ''}`,
      )
    }
    const target = address
      ? await this.copies.destinationOf(shown, address, inner ?? '')
      : await destinationOf(
          shown.manifest,
          path === 'favicon.ico' ? faviconPath() : path,
          ({ ref, metadata }, _, status) => served(ref, metadata?.['Content-Type'] ?? DOWNLOAD, status),
        )
    if (!target) return plain(404, 'There is no page here.')
    if ('elsewhere' in target) return redirect(302, from, target.elsewhere)
    if ('to' in target)
      return redirect(301, from, (address ? `${HOST_PREFIX}bzz/${address}/` : '') + target.to, search)
    if (!address && !search && target.status === 200 && this.known.root === shown.root)
      this.known.files.set(url, target)
    return this.files.respond(c, target)
  }
}
