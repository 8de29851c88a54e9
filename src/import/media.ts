import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { basename, dirname, join, relative, sep } from 'node:path'
import { messageOf } from '../base/errors.js'
import { isImage } from '../post/content-types.js'
import { isMarkdown, isSafePath } from '../post/names.js'
import { pathKey } from '../post/paths.js'
import type { OldFile } from '../problems/imports.js'
import type { Problem } from '../problems/problem.js'
import type { OldBlog } from './convert/model.js'

const MAX_BYTES = 50 << 20
const TIMEOUT_MS = 30_000
const MAX_REDIRECTS = 3
/** Medium's and Blogger's pictures often have none. */
const ENDINGS = new Map(['jpeg', 'png', 'gif', 'webp', 'avif'].map((name) => [`image/${name}`, `.${name}`]))

const hostOf = (url: URL) => url.host.replace(/^www\./, '')

/** Substack's and Ghost's lists of subscribers, and of who opened which mail. */
export const isPrivateList = (path: string): boolean =>
  /(?:^|[/\\])(?:email_list[^/\\]*|[^/\\]*\.(?:opens|delivers)|(?:members|subscribers|followers)[^/\\]*)\.csv$/i.test(
    path,
  )

const isPointer = (file: string) =>
  statSync(file).size < 300 && readFileSync(file, 'utf8').startsWith('version https://git-lfs')

/** Finds the old blog's files: on disk or, if the user has asked for it, on the old site and nowhere else. */
export class Media {
  private readonly roots: string[]
  private all?: string[]

  constructor(
    private readonly old: OldBlog,
    private readonly options: { folder?: string; site?: URL; download?: boolean; exportFile?: string },
  ) {
    this.roots = [old.root, ...(options.folder ? [options.folder] : [])].map((root) => realpathSync(root))
  }

  isOnSite(url: URL): boolean {
    const { site } = this.options
    const hosts = [site ? hostOf(site) : [], this.old.otherHosts ?? []].flat()
    return /^https?:$/.test(url.protocol) && hosts.includes(hostOf(url))
  }

  /** Where a file of the blog's is, if the platform keeps it on a host of its own. */
  elsewhere(url: URL): URL | undefined {
    return /^https?:$/.test(url.protocol) ? this.old.ownFile?.(url) : undefined
  }

  /** The site itself, a host below it such as `cdn.`, or the platform's host for its files. */
  mayFetch(url: URL): boolean {
    const { site, download } = this.options
    return (
      this.isOnSite(url) ||
      this.elsewhere(url) !== undefined ||
      Boolean(download && site && /^https?:$/.test(url.protocol) && url.host.endsWith(`.${hostOf(site)}`))
    )
  }

  /** `path` is from the old site's root, or else from `from`. */
  find(path: string, from?: string): string | undefined {
    const [{ folder }, { mediaDirs: dirs }] = [this.options, this.old]
    // WordPress and Ghost link to resized copies, which a folder of originals does not have.
    const forms = [path, path.replace(/-\d+x\d+(?=\.\w+$)|\/size\/w\d+(?:h\d+)?(?:\/format\/\w+)?/, '')]
    const candidates = forms.flatMap((form) => {
      const parts = form
        .replace(/^(?:@site|~|@)?\//, '')
        .replace(/^@(?=\w)/, '')
        .split('/')
      const endings = parts.map((_, i) => parts.slice(i).join('/'))
      return [
        ...(from && !form.startsWith('/')
          ? [join(dirname(from), form), join(from.replace(/\.\w+$/, ''), form)]
          : []),
        ...(folder ? endings.map((ending) => join(folder, ending)) : []),
        // The site may have been under a base path, and an uploads folder may have been copied alone.
        ...endings
          .slice(0, Math.max(1, Math.min(2, parts.length - 1)))
          .flatMap((ending) => dirs.map((dir) => join(dir, ending))),
      ]
    })
    return [...candidates, ...this.named(path)].find((file) => this.mayCopy(file))
  }

  /** In a vault: the files whose paths end like this, the shortest first. */
  private named(path: string): string[] {
    const { root, findsByName: byName } = this.old
    this.all ??= byName ? readdirSync(root, { recursive: true }).map((name) => join(root, String(name))) : []
    const end = pathKey(join(sep, byName === 'ifOnly' ? basename(path).replaceAll('+', ' ') : path))
    const found = this.all.filter((file) => pathKey(file).endsWith(end))
    if (byName === 'ifOnly') return found.length === 1 && isImage(end) ? found : []
    return found.sort((a, b) => a.length - b.length || (a < b ? -1 : 1))
  }

  private mayCopy(file: string): boolean {
    if (file.includes('\0') || isMarkdown(file) || !existsSync(file) || !statSync(file).isFile()) return false
    const real = realpathSync(file)
    // An export's neighbours may be secrets, and the export itself is one.
    const isSecret =
      /(?:^|[/\\])(?:_?config\.\w+|wp-config\.php)$/i.test(real) ||
      isPrivateList(real) ||
      real === this.options.exportFile
    return !isSecret && this.roots.some((root) => isSafePath(relative(root, real).split(sep).join('/')))
  }

  /** Puts a file at `target`, unless one is there. Returns the ending that its name was given for want of one, or why it cannot. */
  async bring(source: string | URL, target: string, values: OldFile): Promise<string | Problem> {
    const had = ['', ...ENDINGS.values()].find((ending) => existsSync(target + ending))
    if (had !== undefined) return had
    if (source instanceof URL && !this.options.download) return { kind: 'mediaOnSite', values }
    if (typeof source === 'string' && isPointer(source)) return { kind: 'mediaInLfs', values }
    const partial = join(dirname(target), '.importing')
    try {
      const fetched = source instanceof URL ? await this.download(source) : undefined
      const ending = (!isImage(target) && ENDINGS.get(fetched?.type ?? '')) || ''
      mkdirSync(dirname(target), { recursive: true })
      if (fetched) writeFileSync(partial, fetched.bytes)
      else copyFileSync(source, partial)
      renameSync(partial, target + ending)
      return ending
    } catch (error) {
      rmSync(partial, { force: true })
      return { kind: 'mediaNotFetched', values: { ...values, cause: messageOf(error) } }
    }
  }

  private async download(start: URL): Promise<{ bytes: Buffer; type: string }> {
    const signal = AbortSignal.timeout(TIMEOUT_MS)
    for (let url = start, hops = 0; hops <= MAX_REDIRECTS && this.mayFetch(url); hops++) {
      const response = await fetch(url, { signal, redirect: 'manual' })
      const location = response.headers.get('location')
      const type = response.headers.get('content-type')?.replace(/;.*/, '') ?? ''
      if (response.ok && response.body && type !== 'text/html') {
        const parts: Uint8Array[] = []
        let size = 0
        for await (const part of response.body) {
          size += part.length
          if (size > MAX_BYTES) throw new Error(`it is over ${MAX_BYTES >> 20} MB`)
          parts.push(part)
        }
        return { bytes: Buffer.concat(parts), type }
      }
      await response.body?.cancel()
      if (!location)
        throw new Error(
          response.ok ? 'the site answered with a page' : `the site answered ${response.status}`,
        )
      url = new URL(location, url)
    }
    throw new Error('the site redirects elsewhere')
  }
}
