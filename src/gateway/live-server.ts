import type { ServerResponse } from 'node:http'
import { LIMITS } from '../post/limits.js'
import { escapeHtml } from '../post/text.js'
import { readFile } from '../swarm/chunks/file-reader.js'
import type { Manifest } from '../swarm/manifests/manifest.js'
import { type Exchange, type Route, redirect } from './http.js'
import { listen } from './server.js'
import { resolvePath, sendEntry } from './site-server.js'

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

/** Serves a site at the root, with its errors in each page, and reloads open pages when told to. */
export async function startLiveServer(port: number, site: LiveSite) {
  const listeners = new Set<ServerResponse>()
  let built = Date.now()

  function events({ response }: Exchange) {
    response.writeHead(200, { 'Content-Type': 'text/event-stream' }).write(`data: ${built}\n\n`)
    listeners.add(response.on('close', () => listeners.delete(response)))
  }

  async function page(exchange: Exchange) {
    const { response, params, search } = exchange
    const [{ manifest, errors }, path, version] = [site, params[0] ?? '', built]
    response.setHeader('Cache-Control', 'no-store')
    const found = manifest && (await resolvePath(manifest, path))
    if (found === 'folder') return redirect(response, 308, `${exchange.path}/${search}`)
    if (manifest && found && !found.entry.metadata?.['Content-Type']?.startsWith('text/html')) {
      return sendEntry(exchange, manifest.source, found.entry, false)
    }
    const html =
      manifest && found
        ? String(await readFile(manifest.source, found.entry.ref, LIMITS.catalogueBytes))
        : EMPTY_PAGE
    const added =
      banner(errors, '#ffd9dd', 'Errors') +
      banner(site.notesFor(path), '#ffeab8', 'Notes') +
      `<script type="module" src="/.preview/reload.js?${version}"></script>`
    const allowed = html.replace(/script-src (?:'none')?/, "script-src 'self' ")
    response.writeHead(found?.missing ? 404 : 200, { 'Content-Type': 'text/html; charset=utf-8' })
    response.end(allowed.replace(/<body[^>]*>|$/, (tag) => tag + added))
  }

  const routes: Route[] = [
    ['GET', /^\/\.preview\/events$/, events],
    [
      'GET',
      /^\/\.preview\/reload\.js$/,
      ({ response }) => response.writeHead(200, { 'Content-Type': 'text/javascript' }).end(RELOAD),
    ],
    ['GET', /^\/(.*)$/s, page],
  ]
  return {
    ...(await listen(port, () => routes)),
    reload() {
      built++
      for (const listener of listeners) listener.write(`data: ${built}\n\n`)
    },
  }
}
