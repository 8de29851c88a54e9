import { useMemo } from 'preact/hooks'

const PLACEHOLDER = 'display:block;padding:1em;border:1px dashed;border-radius:4px;overflow-wrap:anywhere'
const KINDS: Record<string, string> = { IMG: 'A picture', IFRAME: 'A page' }

/** A page without an address has nowhere for its links to lead, and the studio's policy lets it fetch nothing. */
function standingAlone(html: string): string {
  const page = new DOMParser().parseFromString(html, 'text/html')
  for (const link of page.querySelectorAll('a[href]')) {
    const href = link.getAttribute('href') ?? ''
    link.setAttribute('href', `about:srcdoc${href.startsWith('#') ? href : '#-'}`)
  }
  for (const thing of page.querySelectorAll('img, iframe, video, audio')) {
    const src = (thing.matches('[src]') ? thing : thing.querySelector('[src]'))?.getAttribute('src') ?? ''
    if (src.startsWith('data:')) continue
    const [instead, kind] = [page.createElement('span'), KINDS[thing.tagName] ?? 'A player']
    instead.setAttribute('style', PLACEHOLDER)
    instead.textContent = `${kind} that the preview does not load: ${src}`
    thing.replaceWith(instead)
  }
  for (const unwanted of page.querySelectorAll('script, link:not([href^="data:"])')) unwanted.remove()
  return `<!doctype html>${page.documentElement.outerHTML}`
}

/** A server gives a `url`, and a worker the `html`. The empty sandbox runs no script, and is an origin of its own. */
export function Preview({ url, html }: { url?: string; html?: string }) {
  const srcdoc = useMemo(() => html && standingAlone(html), [html])
  if (!url && !srcdoc) return null
  return (
    <iframe class="preview" title="The post as readers will see it" sandbox="" src={url} srcdoc={srcdoc} />
  )
}
