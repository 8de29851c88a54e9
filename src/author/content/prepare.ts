import { statSync } from 'node:fs'
import { join } from 'node:path'
import { instantOn } from '../../base/clock.js'
import { BlogError, codeOf } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { named } from '../../folder/files.js'
import type { Shelf } from '../../folder/render/shelf.js'
import { themeWords } from '../../folder/theme-files.js'
import { type Attachment, Entry } from '../../formats/entry.js'
import { pack } from '../../formats/members-only.js'
import { validate } from '../../formats/schema.js'
import { momentAt } from '../../post/dates.js'
import { LIMITS } from '../../post/limits.js'
import { decodeLink, lineOfText } from '../../post/links.js'
import { PAGES, slugify } from '../../post/names.js'
import { type Body, idsIn, referencesIn } from '../../post/render/body.js'
import { padded } from '../../post/sniffing.js'
import { splitFrontMatter } from '../../post/source/front-matter.js'
import type { Source } from '../../post/source/source.js'
import { oneLine, shorten, TextError } from '../../post/text.js'
import { say } from '../../problems/problem.js'
import { isReservedName } from '../../site/paths.js'
import { type ChunkSink, nowhere } from '../../swarm/chunks/chunk.js'
import { writeFile } from '../../swarm/chunks/file-writer.js'
import { attach, publishedBytes } from './attachments.js'
import type { ContentFolder, PostFile } from './content-folder.js'
import { type Link, publishedName, References } from './references.js'
import type { Resizer } from './resizer.js'
import type { Survey } from './survey.js'
import { teaserOf } from './teaser.js'

export interface Prepared {
  entry: Entry
  body: Body
  /** Each names a file and a line. */
  warnings: string[]
  /** Of a members-only post: what is to be encrypted. `entry` and `body` are then its teaser. */
  bundle?: Buffer
}

export interface PrepareOptions {
  /** Lets links lead to drafts, and asks for search terms. */
  preview?: boolean
  /** Lets a published file go missing. */
  prune?: boolean
  /** The author's. */
  name?: string
  survey?: Survey
  shelf?: Shelf
  resizer?: Resizer
}

const orNothing = <T>(items: T[]) => (items.length > 0 ? items : undefined)

/** Turns posts on disk into catalogue entries, storing their sources and the files that they refer to. */
export class Preparer {
  readonly references: References
  private readonly now: string

  constructor(
    private readonly blog: Blog,
    private readonly sink: ChunkSink,
    private readonly folder: ContentFolder,
    private readonly options: PrepareOptions = {},
  ) {
    this.now = instantOn(blog.clock)
    this.references = new References(
      folder,
      {
        remoteImages: blog.config.remoteImages,
        drafts: options.preview,
      },
      options.survey,
    )
  }

  /** `previous` is the post as it is published now, perhaps under another slug. */
  async prepare(file: PostFile, previous?: Entry): Promise<Prepared> {
    try {
      return await (file.source.membersOnly && !this.options.preview
        ? this.buildMembersOnly(file, previous)
        : this.build(file, previous))
    } catch (error) {
      const unreadable = !(error instanceof BlogError) && /^E(?:ACCES|PERM|NOENT)$/.test(codeOf(error) ?? '')
      const cause = unreadable
        ? new TextError(`a file of the post cannot be read (${(error as Error).message}).`)
        : error
      throw named(this.folder.shown(file.path), cause)
    }
  }

  /** The real post is worked through for its files and warnings, into no store. Only the teaser is published. */
  private async buildMembersOnly(file: PostFile, previous?: Entry): Promise<Prepared> {
    const { path, source } = file
    const { entry, warnings } = await new Preparer(this.blog, nowhere, this.folder, {
      prune: true,
      name: this.options.name,
    }).build(file)
    const paths = (entry.files ?? []).map((attached) => attached.path)
    if (
      paths.reduce((sum, each) => sum + statSync(join(this.folder.dir, each)).size, file.bytes.length) >
      LIMITS.membersOnlyBytes
    ) {
      throw new TextError(
        `a members-only post with its files may be ${LIMITS.membersOnlyBytes >> 20} MB at most. Make them smaller.`,
      )
    }
    if (previous && !previous.members)
      warnings.push(
        locate(this.folder.shown(path), 'the post has been public, and Swarm keeps that version.'),
      )
    const bundle = pack([
      { path, bytes: source.published },
      ...paths.map((each) => ({ path: each, bytes: publishedBytes(this.folder, each) })),
    ])
    const t = themeWords(this.blog.dir, this.blog.config.lang)
    const text = teaserOf(source, t('membersNotice'))
    const open = {
      ...source,
      text,
      published: padded(Buffer.from(text)),
      body: splitFrontMatter(text).body,
      summary: source.summary ?? t('forMembers'),
      cover: undefined,
      coverAlt: undefined,
    }
    return {
      ...(await this.build({ path, bytes: open.published, source: open }, previous)),
      warnings,
      bundle,
    }
  }

  /** The names in `author` that are neither this author's nor in `with`. */
  private strangersIn({ authors, with: others }: Source): string[] {
    const { handle } = this.folder
    const known = [handle, this.options.name ?? handle, ...others].map(slugify)
    const isKnown = (name: string) =>
      known.some((own) => own === name || own.split('-')[0] === name || name.split('-')[0] === own)
    return handle === PAGES ? [] : authors.names.filter((name) => !isKnown(slugify(name)))
  }

  private async build({ path, source }: PostFile, previous?: Entry): Promise<Prepared> {
    const { slug, title, text } = source
    if (this.folder.handle === PAGES && isReservedName(slug)) {
      throw new TextError(`the blog itself uses the address "${slug}". Give the page another name.`)
    }
    const body = await this.blog.renderer.render({
      markdown: source.body,
      title,
      slug,
      search: this.options.preview === true,
      shelf: this.options.shelf,
    })
    const warnings: string[] = []
    const warn = (message: string, line?: number) =>
      warnings.push(locate(this.folder.shown(path), message, line))
    if (source.guessedEncoding)
      warn('the file is not UTF-8, and was read as Windows-1252. Save it as UTF-8 to be sure.')

    const lineOf = (written: string) => lineOfText(text, written)
    for (const { written, message } of body.notices)
      warn(`"${shorten(oneLine(written), 60)}" ${message}.`, lineOf(written))
    const strangers = this.strangersIn(source)
    if (strangers.length > 0)
      warn(
        `the byline is that of ${this.folder.handle}, whose key signs the post, and not "${shorten(strangers.join(', '), 100)}". Write "with" to add a name to it.`,
        source.authors.line,
      )
    let ids: Set<string> | undefined
    const anchorFault = (href: string) => {
      if (!/^#(?!(?:main|top)?$)/.test(href)) return undefined
      if (body.headings.some(({ id }) => href === `#${id}`)) return undefined
      ids ??= idsIn(body)
      return ids.has(href.slice(1)) || ids.has(decodeLink(href.slice(1)))
        ? undefined
        : 'is no heading of this post. Correct the link'
    }

    let normal: string | undefined
    const isWiki = (href: string) => {
      normal ??= text.normalize()
      return normal.includes(`[[${decodeLink(href).split('#')[0]}`)
    }
    const files = new Map<string, Attachment>()
    const links = new Map<string, Link>()
    const names = new Set<string>()
    let cover: string | undefined
    const coverReference = { tag: 'img', href: source.cover ?? '' } as const
    for (const reference of [...(source.cover ? [coverReference] : []), ...referencesIn(body)]) {
      const {
        file,
        as,
        link,
        missing,
        fault = anchorFault(reference.href),
      } = this.references.resolve(reference, path, () => isWiki(reference.href))
      const published =
        missing &&
        !this.options.prune &&
        previous?.files?.find((old) =>
          [old.path.normalize(), ...(old.as ?? [])].some((each) => missing.includes(each)),
        )
      if (published) {
        throw new TextError(
          `${published.path} is missing, so the published version stays. Put it back, remove the link, or use --prune.`,
          lineOf(reference.href),
        )
      }
      const isCover = reference === coverReference
      if (fault || (isCover && !file)) {
        const why =
          isCover && /^https?:/i.test(reference.href)
            ? 'is on another site. Save the cover beside the post'
            : fault
        warn(
          `"${shorten(oneLine(decodeLink(reference.href)), 100)}" ${why ?? 'is not a file'}.`,
          lineOf(reference.href),
        )
      }
      if (link) links.set(link.path, link)
      if (isCover) cover = file
      if (file && !files.has(file)) {
        const options = {
          name: publishedName(file, path, names),
          before: previous?.files,
          resizer: this.options.resizer,
          warn,
        }
        files.set(file, await attach(this.sink, this.folder, file, options))
      }
      const attached = files.get(file ?? '')
      if (attached && as) attached.as = [...new Set([...(attached.as ?? []), as])]
    }

    const moment = source.moment ?? previous ?? momentAt(this.now, this.blog.config.timezone)
    const formerly = [
      ...(previous?.formerly ?? []),
      ...(previous && previous.slug !== slug ? [previous.slug] : []),
    ]
    const entry = {
      slug,
      title,
      tags: source.tags,
      lang: source.lang,
      toc: source.toc,
      coverAlt: source.coverAlt,
      date: moment.date,
      day: moment.day,
      updated: source.updated?.date,
      updatedDay: source.updated?.day,
      summary: source.summary ?? body.summary,
      minutes: body.minutes,
      with: orNothing(source.with),
      cover,
      aliases: orNothing(source.aliases),
      translations: this.references.translationsOf(path),
      formerly: orNothing([...new Set(formerly)].slice(0, 50)),
      path,
      source: writeFile(this.sink, source.published),
      files: orNothing([...files.values()]),
      links: orNothing([...links.values()]),
    }
    // The aggregator applies the same schema, so what passes here is not refused there.
    return {
      entry: validate(Entry, entry, (why) => new TextError(`the post cannot be published: ${why}.`)),
      body,
      warnings: [...new Set(warnings)],
    }
  }
}

const locate = (file: string, cause: string, line?: number) =>
  say({ kind: 'faulty', values: { cause }, file, line })
