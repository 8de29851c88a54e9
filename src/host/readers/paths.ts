/** What a path leads to in a site, as a web server would answer it and Bee cannot. */
import { readJsonAt } from '../../formats/parts/json-file.js'
import { isSafePath } from '../../post/names.js'
import { aliasRecord } from '../../site/paths.js'
import type { Manifest, ManifestEntry } from '../../swarm/manifests/manifest.js'
import { ERROR_DOCUMENT, INDEX_DOCUMENT } from '../../swarm/manifests/website.js'
import type { Served } from './files.js'

/** `to` is a path from the site's root. */
export type Destination = Served | { to: string }

/** An alias is a page that forwards. Its record says where to. */
async function aliasAt(manifest: Manifest, path: string): Promise<string | undefined> {
  const claims = await readJsonAt(manifest, aliasRecord(path))
  const [target] = Array.isArray(claims) ? claims : []
  const isPost = path.endsWith('/index.html') && (await manifest.get(path.replace(/html$/, 'md')))
  return typeof target === 'string' && isSafePath(target.replace(/\/$/, '')) && !isPost ? target : undefined
}

/** `serve` chooses a file's type and headers. With no page for a miss, the answer is `undefined`. */
export async function destinationOf(
  manifest: Manifest,
  path: string,
  serve: (entry: ManifestEntry, name: string, status: Served['status']) => Served,
): Promise<Destination | undefined> {
  const settings = await manifest.settings()
  const index = settings[INDEX_DOCUMENT] ?? 'index.html'
  const name = path === '' || path.endsWith('/') ? path + index : path
  const entry = name.startsWith('/') ? undefined : await manifest.get(name)
  const alias = await aliasAt(manifest, entry ? name : `${path}/${index}`)
  if (alias) return { to: alias }
  if (entry) return serve(entry, name, 200)
  if (name === path && (await manifest.get(`${path}/${index}`))) return { to: `${path}/` }
  const missing = settings[ERROR_DOCUMENT] ?? ''
  const page = missing && (await manifest.get(missing))
  return page ? serve(page, missing, 404) : undefined
}
