/** A shared draft. The host has it encrypted, and the key is after the link's `#`, which a browser never sends. */

import { Hono } from 'hono'
import { instantOn } from '../../base/clock.js'
import type { Blog } from '../../folder/blog.js'
import { Trays } from '../../folder/inbox/tray.js'
import type { NodeEnv } from '../../http/app.js'
import { streamResponse } from '../../http/stored-file.js'
import { DOWNLOAD } from '../../post/content-types.js'
import { scriptHash } from '../../site/theme.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { openFile } from '../../swarm/chunks/file-reader.js'
import { Swarm } from '../../swarm/store/swarm.js'

/** The page is its author's to fill, so it is shown in a frame that runs no script and has no origin. */
const SCRIPT = `
const note = document.querySelector('p')
const [, id, hex] = /([0-9a-f]{24})\\.([0-9a-f]{64})/.exec(location.hash) ?? []
addEventListener('hashchange', () => location.reload())
async function open() {
  if (!id) return 'This link is cut short. Copy all of it, or ask for another.'
  if (!crypto.subtle) return 'A draft can be opened only over HTTPS.'
  const answer = await fetch('draft/' + id)
  if (!answer.ok) return 'This link has expired, or its author has stopped sharing. Ask for another.'
  const bytes = new Uint8Array(await answer.arrayBuffer())
  const key = await crypto.subtle.importKey('raw', Uint8Array.from(hex.match(/../g), (pair) => parseInt(pair, 16)), 'AES-GCM', false, ['decrypt'])
  const sealed = await new Blob([bytes.subarray(28), bytes.subarray(12, 28)]).arrayBuffer()
  const html = new TextDecoder().decode(await crypto.subtle.decrypt({ name: 'AES-GCM', iv: bytes.subarray(0, 12) }, key, sealed))
  const page = new DOMParser().parseFromString(html, 'text/html')
  for (const link of page.querySelectorAll('a[href]')) {
    const href = link.getAttribute('href')
    if (/^https?:/i.test(href)) Object.assign(link, { target: '_blank', rel: 'noreferrer' })
    else link.setAttribute('href', 'about:srcdoc' + (href.startsWith('#') ? href : '#-'))
  }
  const frame = document.createElement('iframe')
  frame.setAttribute('sandbox', 'allow-popups allow-popups-to-escape-sandbox')
  document.querySelector('main').append(Object.assign(frame, { title: 'The draft', srcdoc: '<!doctype html>' + page.documentElement.outerHTML }))
  document.title = 'Draft: ' + page.title
  return 'This draft is not published, and nobody has reviewed it. The link works until ' + new Date(answer.headers.get('waggle-expires')).toLocaleString() + '.'
}
note.textContent = await open().catch(() => 'This draft cannot be opened. Check your connection, and that you have all of the link.')
`

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>A shared draft</title>
<link rel="icon" href="data:,">
<style>body{margin:0;font:.9rem/1.5 system-ui,sans-serif;color-scheme:light dark}main{display:flex;flex-direction:column;height:100dvh}header{padding:.6rem 1rem;background:#f0b23e;color:#221e18}h1,p{display:inline;margin:0 .5em 0 0;font-size:1em}iframe{flex:1;border:0}</style>
<main><header><h1>A shared draft</h1><p role="status">It is encrypted, and opening it takes JavaScript.</p></header></main>
<script type="module">${SCRIPT}</script>
</html>
`

const HEADERS = {
  'content-security-policy':
    `default-src 'none'; script-src ${scriptHash(SCRIPT)}; connect-src 'self'; style-src 'unsafe-inline'; ` +
    "img-src data:; media-src data:; font-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
}

export function draftRoutes(blog: Blog) {
  const { drafts } = new Trays(blog)
  return new Hono<NodeEnv>()
    .get('/draft', (c) => c.html(PAGE, 200, HEADERS))
    .get('/draft/:id', async (c) => {
      const draft = drafts.find(c.req.param('id'))
      const source =
        draft &&
        draft.expires > instantOn(blog.clock) &&
        drafts.packsOf(draft).over(new Swarm({ store: blog.store }))
      const file = source && (await openFile(source, draft.ref).catch(unlessLost))
      if (!source || !file) return c.text('There is no such draft.\n', 404, HEADERS)
      return streamResponse(
        c,
        source,
        file,
        { 'content-type': DOWNLOAD, 'cache-control': 'no-store', 'waggle-expires': draft.expires },
        200,
      )
    })
}
