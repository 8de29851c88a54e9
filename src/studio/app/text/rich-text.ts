/** Pasted HTML. The studio converts it as an import would. */
import { call } from '../parts/api.js'

const FORMATTING =
  'p, a, sup, sub, b, strong, i, em, s, del, mark, code, pre, li, img, iframe, table, blockquote, h1, h2, h3, h4, h5, h6, ' +
  '[style*=bold], [style*="weight:700"], [style*="weight: 700"], [style*=italic], [style*=line-through]'

/** Whether it says more than the plain text. It is parsed in a document of its own, which runs and fetches nothing. */
export function isRich(html: string): boolean {
  const { body } = new DOMParser().parseFromString(html, 'text/html')
  // A code editor's colours are no formatting.
  const isCode = /white-space:\s*pre;/.test(body.querySelector(':scope > div')?.getAttribute('style') ?? '')
  return !isCode && body.querySelector(FORMATTING) !== null
}

/** Each picture that came inside the HTML is given to `store`, which returns the link to it. */
export async function fromRichText(html: string, store: (picture: File) => Promise<string>) {
  const links = new Map<string, string>()
  const pictures = /data:image\/[\w+]+;base64,([\w+/]+=*)/g
  const names = new Map(
    [...html.matchAll(pictures)].map(([url], i) => [url, `data:image/png;base64,picture${i}=`]),
  )
  const { markdown, problems } = await call('paste', {
    html: html.replace(pictures, (url) => names.get(url) ?? ''),
  })
  // Only those that are shown.
  for (const [url, name] of names) {
    if (!markdown.includes(name)) continue
    const bytes = Uint8Array.from(atob(url.slice(url.indexOf(',') + 1)), (byte) => byte.charCodeAt(0))
    links.set(name, await store(new File([bytes], 'picture')))
  }
  return { markdown: markdown.replace(pictures, (name) => links.get(name) ?? name), problems }
}
