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
import { dirname, join, relative, sep } from 'node:path'
import { messageOf } from '../base/errors.js'
import { isMarkdown, isSafePath } from '../post/names.js'
import { pathKey } from '../post/paths.js'
import type { OldFile } from '../problems/imports.js'
import type { Problem } from '../problems/problem.js'

const MAX_BYTES = 50 << 20
const TIMEOUT_MS = 30_000
const MAX_REDIRECTS = 3

const hostOf = (url: URL) => url.host.replace(/^www\./, '')

const isPointer = (file: string) =>
  statSync(file).size < 300 && readFileSync(file, 'utf8').startsWith('version https://git-lfs')

/** Finds the old blog's files: on disk or, if the user has asked for it, on the old site and nowhere else. */
export class Media {
  private readonly roots: string[]
  private all?: string[]

  constructor(
    private readonly options: {
      root: string
      dirs: string[]
      folder?: string
      site?: URL
      download?: boolean
      exportFile?: string
      byName?: boolean
    },
  ) {
    this.roots = [options.root, ...(options.folder ? [options.folder] : [])].map((root) => realpathSync(root))
  }

  isOnSite(url: URL): boolean {
    return (
      this.options.site !== undefined &&
      /^https?:$/.test(url.protocol) &&
      hostOf(url) === hostOf(this.options.site)
    )
  }

  /** The site itself, or a host below it such as `cdn.`. */
  mayFetch(url: URL): boolean {
    const { site, download } = this.options
    return (
      this.isOnSite(url) ||
      Boolean(download && site && /^https?:$/.test(url.protocol) && url.host.endsWith(`.${hostOf(site)}`))
    )
  }

  /** `path` is from the old site's root, or else from `from`. */
  find(path: string, from?: string): string | undefined {
    const { dirs, folder } = this.options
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
    const { root, byName } = this.options
    this.all ??= byName ? readdirSync(root, { recursive: true }).map((name) => join(root, String(name))) : []
    const end = pathKey(join(sep, path))
    return this.all
      .filter((file) => pathKey(file).endsWith(end))
      .sort((a, b) => a.length - b.length || (a < b ? -1 : 1))
  }

  private mayCopy(file: string): boolean {
    if (file.includes('\0') || isMarkdown(file) || !existsSync(file) || !statSync(file).isFile()) return false
    const real = realpathSync(file)
    // An export's neighbours may be secrets, and the export itself is one.
    const isSecret =
      /(?:^|[/\\])(?:_?config\.\w+|wp-config\.php)$/i.test(real) || real === this.options.exportFile
    return !isSecret && this.roots.some((root) => isSafePath(relative(root, real).split(sep).join('/')))
  }

  /** Puts a file at `target`, unless one is there. Returns why not, if it cannot. */
  async bring(source: string | URL, target: string, values: OldFile): Promise<Problem | undefined> {
    if (existsSync(target)) return undefined
    if (source instanceof URL && !this.options.download) return { kind: 'mediaOnSite', values }
    if (typeof source === 'string' && isPointer(source)) return { kind: 'mediaInLfs', values }
    const partial = join(dirname(target), '.importing')
    try {
      const bytes = source instanceof URL ? await this.download(source) : undefined
      mkdirSync(dirname(target), { recursive: true })
      if (bytes) writeFileSync(partial, bytes)
      else copyFileSync(source, partial)
      renameSync(partial, target)
      return undefined
    } catch (error) {
      rmSync(partial, { force: true })
      return { kind: 'mediaNotFetched', values: { ...values, cause: messageOf(error) } }
    }
  }

  private async download(start: URL): Promise<Buffer> {
    const signal = AbortSignal.timeout(TIMEOUT_MS)
    for (let url = start, hops = 0; hops <= MAX_REDIRECTS && this.mayFetch(url); hops++) {
      const response = await fetch(url, { signal, redirect: 'manual' })
      const location = response.headers.get('location')
      const isPage = response.headers.get('content-type')?.includes('text/html')
      if (response.ok && response.body && !isPage) {
        const parts: Uint8Array[] = []
        let size = 0
        for await (const part of response.body) {
          size += part.length
          if (size > MAX_BYTES) throw new Error(`it is over ${MAX_BYTES >> 20} MB`)
          parts.push(part)
        }
        return Buffer.concat(parts)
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
