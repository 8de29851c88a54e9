import { posix } from 'node:path'
import { type Context, Hono } from 'hono'
import { type SSEStreamingApi, streamSSE } from 'hono/streaming'
import { listen, type NodeEnv } from '../http/app.js'
import { loopbackOnly } from '../http/loopback.js'
import { sitePath, streamResponse } from '../http/stored-file.js'
import { LIMITS } from '../post/limits.js'
import { escapeHtml } from '../post/text.js'
import { HTML } from '../site/model.js'
import { openFile, readFile } from '../swarm/chunks/file-reader.js'
import type { Manifest } from '../swarm/manifests/manifest.js'
import { resolvePath } from './site-server.js'

/** A site that changes while it is served. It has no manifest until a build has succeeded. */
export interface LiveSite {
  manifest?: Manifest
  errors: string[]
  notesFor(path: string): string[]
}

const RELOAD = `const built = new URL(import.meta.url).search.slice(1)
new EventSource('/.preview/events').onmessage = ({ data }) => data === built || location.reload()`
const EMPTY_PAGE =
  '<!doctype html><html lang="en"><meta charset="utf-8"><title>Preview</title><body></body></html>'

function banner(messages: string[], colour: string, label: string): string {
  const style = `margin:1rem 0;padding:.2rem 1rem;border-radius:6px;background:${colour};color:#221e18;font:.9rem/1.4 system-ui`
  const lines = messages.map((message) => `<p>${escapeHtml(message)}</p>`).join('')
  return lines && `<aside aria-label="${label}" style="${style}">${lines}</aside>`
}

/** What a path of a site on this machine leads to. `decorate` may add to a page. */
export async function siteResponse(
  c: Context<NodeEnv>,
  manifest: Manifest | undefined,
  decorate: (html: string, path: string) => string,
  skip?: number,
): Promise<Response> {
  const { path, search } = sitePath(c.env.incoming.url ?? '', skip) ?? { path: '\0', search: '' }
  const found = manifest && (await resolvePath(manifest, path).catch(() => undefined))
  if (found === 'folder') return c.redirect(`./${encodeURIComponent(posix.basename(path))}/${search}`, 308)
  const type = found?.entry.metadata?.['Content-Type'] ?? HTML
  const headers = { 'cache-control': 'no-store', 'content-type': type, 'x-content-type-options': 'nosniff' }
  if (manifest && found && !type.startsWith('text/html'))
    return streamResponse(c, manifest.source, await openFile(manifest.source, found.entry.ref), headers)
  const html =
    manifest && found
      ? String(await readFile(manifest.source, found.entry.ref, LIMITS.catalogueBytes))
      : EMPTY_PAGE
  return c.body(decorate(html, path), found?.missing ? 404 : 200, headers)
}

/** Serves a site at the root, with its errors in each page, and reloads open pages when told to. */
export async function startLiveServer(port: number, site: LiveSite) {
  const listeners = new Set<SSEStreamingApi>()
  let built = Date.now()

  const app = new Hono<NodeEnv>().use(loopbackOnly)
  app.get('/.preview/events', (c) =>
    streamSSE(c, async (stream) => {
      listeners.add(stream)
      await stream.writeSSE({ data: String(built) })
      await new Promise<void>((resolve) => stream.onAbort(resolve))
      listeners.delete(stream)
    }),
  )
  app.get('/.preview/reload.js', (c) => c.body(RELOAD, 200, { 'content-type': 'text/javascript' }))
  app.get('*', (c) => {
    const [{ manifest, errors }, version] = [site, built]
    return siteResponse(c, manifest, (html, path) => {
      const added =
        banner(errors, '#ffd9dd', 'Errors') +
        banner(site.notesFor(path), '#ffeab8', 'Notes') +
        `<script type="module" src="/.preview/reload.js?${version}"></script>`
      return html
        .replace(/script-src (?:'none')?/, "script-src 'self' ")
        .replace(/<body[^>]*>|$/, (tag) => tag + added)
    })
  })
  return {
    ...(await listen(app, { port })),
    reload() {
      built++
      for (const listener of listeners) void listener.writeSSE({ data: String(built) })
    },
  }
}
