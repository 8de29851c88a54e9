// Runs in Node as it is, and bundled in a browser's worker, so that the two can be compared.
import { bytesOf, stringOf } from '#base/bytes'
import { isNotLoaded } from '../../dist/base/errors.js'
import { Renderer } from '../../dist/folder/render/renderer.js'
import { loadTheme } from '../../dist/folder/theme-files.js'
import { parseSource } from '../../dist/post/source/source.js'
import { SiteBuilder } from '../../dist/site/builder.js'
import { Pages } from '../../dist/site/pages.js'
import { ZERO_ADDRESS } from '../../dist/swarm/chunks/chunk.js'
import { readFile } from '../../dist/swarm/chunks/file-reader.js'
import { writeFile } from '../../dist/swarm/chunks/file-writer.js'
import { Website } from '../../dist/swarm/manifests/website.js'

const ZONE = 'Europe/Berlin'
const ALICE = { handle: 'alice', name: 'Alice', owner: '0'.repeat(40), feedManifest: ZERO_ADDRESS }

export const renderer = new Renderer()

/** Notes its files, whose texts make a difference readable. */
class NotedSite extends Website {
  refs = new Map()

  place(path, ref, ...rest) {
    this.refs.set(path, ref)
    super.place(path, ref, ...rest)
  }
}

/** An author's site of one post. `file` is its text, or a list of its bytes. */
async function siteOf(file, lang = 'en') {
  const bytes = bytesOf(
    typeof file === 'string' ? file : String.fromCharCode(...file),
    typeof file === 'string' ? 'utf8' : 'latin1',
  )
  const { slug, title, tags, moment, body: markdown, published } = parseSource(bytes, 'post.md', ZONE)
  const body = await renderer.render({ markdown, title, slug, search: false })

  const chunks = new Map()
  const store = { put: ({ address, data }) => chunks.set(address, data), get: async (at) => chunks.get(at) }
  const site = new NotedSite(store)
  const { theme, mark } = loadTheme('/nowhere')
  const settings = {
    author: 'alice',
    address: ZERO_ADDRESS,
    title: 'Bees',
    description: '',
    menu: [],
    rootAliases: [],
  }
  const authors = new Map([['alice', ALICE]])
  const builder = new SiteBuilder(new Pages(site, { ...settings, lang, timezone: ZONE }, authors, theme))
  const entry = {
    ...{ slug, title, tags, summary: body.summary, minutes: body.minutes },
    ...(moment ?? { date: '2024-03-04T12:00:00.000Z', day: '2024-03-04' }),
    path: 'post.md',
    source: writeFile(store, published),
    files: [{ path: 'notes.pdf', name: 'notes.pdf', ref: writeFile(store, bytesOf('x'.repeat(1500))) }],
    translations: [{ slug: 'other', lang: 'pt-BR' }],
  }
  await builder.put('alice', entry, body)
  await builder.finish(new Map())
  const texts = {}
  for (const [path, ref] of site.refs) texts[path] = stringOf(await readFile(store, ref, 1e7))
  return { body, mark, texts, root: await site.save() }
}

const paste = async (html) => (await import('../../dist/convert/paste.js')).fromClipboard(html)

/** The result or the error, as JSON has it. */
export const make = (what, ...given) =>
  ({ siteOf, paste })
    [what](...given)
    .catch((error) => ({ error: error.message, problem: error.problem, isNotLoaded: isNotLoaded(error) }))
    .then((result) => JSON.parse(JSON.stringify(result)))
