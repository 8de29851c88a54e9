import { bytesOf } from '#base/bytes'
import { join } from '#base/paths'
import { instantOn } from '../../base/clock.js'
import { BlogError, codeOf, messageOf } from '../../base/errors.js'
import { named, sizeOf } from '../../folder/files.js'
import type { Shelf } from '../../folder/render/shelf.js'
import { themeWords } from '../../folder/theme-files.js'
import { Entry } from '../../formats/entry.js'
import type { BundledFile } from '../../formats/members-only.js'
import { validate } from '../../formats/parts/schema.js'
import type { Step } from '../../plan/step.js'
import { momentAt } from '../../post/dates.js'
import { LIMITS } from '../../post/limits.js'
import { lineOfText } from '../../post/links.js'
import { PAGES, slugify } from '../../post/names.js'
import type { Body } from '../../post/render/body.js'
import { padded } from '../../post/sniffing.js'
import { splitFrontMatter } from '../../post/source/front-matter.js'
import { indexingOf } from '../../post/source/indexing.js'
import type { Source } from '../../post/source/source.js'
import { shorten, TextError } from '../../post/text.js'
import type { Problem } from '../../problems/problem.js'
import { isReservedName } from '../../site/paths.js'
import { type ChunkSink, nowhere } from '../../swarm/chunks/chunk.js'
import { writeFile } from '../../swarm/chunks/file-writer.js'
import { Attachments, publishedForm } from './attachments.js'
import type { ContentFolder, PostFile } from './content-folder.js'
import { linkedFrom } from './linked.js'
import { References } from './references.js'
import type { Survey } from './survey.js'
import { teaserOf } from './teaser.js'

export interface Prepared {
  entry: Entry
  body: Body
  warnings: Problem[]
  /** Of a members-only post: what is to be encrypted. `entry` and `body` are then its teaser. */
  secret?: BundledFile[]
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
  attachments?: Attachments
  /** The plan that the posts are part of. */
  steps?: Step[]
}

const orNothing = <T>(items: T[]) => (items.length > 0 ? items : undefined)

/** Turns posts on disk into catalogue entries, storing their sources and the files that they refer to. */
export class Preparer {
  readonly references: References
  private readonly attachments: Attachments
  private readonly now: string

  constructor(
    private readonly sink: ChunkSink,
    private readonly folder: ContentFolder,
    private readonly options: PrepareOptions = {},
  ) {
    const { preview, steps, survey } = options
    const { clock, config } = folder.blog
    this.now = instantOn(clock)
    this.references = new References(
      folder,
      { remoteImages: config.remoteImages, drafts: preview, steps },
      survey,
    )
    this.attachments = options.attachments ?? new Attachments(sink, folder)
  }

  /** `previous` is the post as it is published now, perhaps under another slug. `date` is for one that has none. */
  async prepare(given: PostFile, previous?: Entry, date = this.now): Promise<Prepared> {
    const file = { ...given, path: this.folder.spelledLike(given.path, previous?.path) }
    try {
      return await (file.source.membersOnly && !this.options.preview
        ? this.buildMembersOnly(file, previous, date)
        : this.build(file, previous, date))
    } catch (error) {
      const unreadable = !(error instanceof BlogError) && /^E(?:ACCES|PERM|NOENT)$/.test(codeOf(error) ?? '')
      const cause = unreadable
        ? new TextError({ kind: 'unreadableAttachment', values: { cause: messageOf(error) } })
        : error
      throw named(this.folder.shown(given.path), cause)
    }
  }

  /** The real post is worked through for its files and warnings, into no store. Only the teaser is published. */
  private async buildMembersOnly(
    file: PostFile,
    previous: Entry | undefined,
    date: string,
  ): Promise<Prepared> {
    const { path, source } = file
    const { folder } = this
    const { name, steps, survey } = this.options
    const { entry, warnings } = await new Preparer(nowhere, folder, { name, steps, survey }).build(
      file,
      undefined,
      date,
    )
    const paths = (entry.files ?? []).map((attached) => attached.path)
    const size = paths.reduce((sum, each) => sum + sizeOf(join(folder.dir, each)), file.bytes.length)
    if (size > LIMITS.membersOnlyBytes)
      throw new TextError({ kind: 'membersTooLarge', values: { megabytes: LIMITS.membersOnlyBytes >> 20 } })
    if (previous && !previous.members) warnings.push({ kind: 'wasPublic', file: folder.shown(path) })
    const secret = [
      { path, bytes: source.published },
      ...paths.map((each) => ({ path: each, bytes: publishedForm(join(folder.dir, each)) })),
    ]
    const t = themeWords(folder.blog.dir, folder.blog.config.lang)
    const text = teaserOf(source, t('membersNotice'))
    const open = {
      ...source,
      text,
      published: padded(bytesOf(text)),
      body: splitFrontMatter(text).body,
      summary: source.summary ?? t('forMembers'),
      cover: undefined,
      coverAlt: undefined,
      commentsFile: undefined,
    }
    return {
      ...(await this.build({ path, bytes: open.published, source: open }, previous, date)),
      warnings,
      secret,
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

  private async build(file: PostFile, previous: Entry | undefined, date: string): Promise<Prepared> {
    const { path, source } = file
    const { slug, title, text } = source
    const { folder, references, attachments } = this
    const { blog, handle } = folder
    if (handle === PAGES && isReservedName(slug))
      throw new TextError({ kind: 'reservedSlug', values: { slug } })
    const { preview, shelf, prune } = this.options
    const body = await blog.renderer.render({
      markdown: source.body,
      title,
      slug,
      search: preview === true,
      shelf,
    })

    const warnings = new Map<string, Problem>()
    const warn = (problem: Problem, line?: number) => {
      const placed = { ...problem, file: folder.shown(path), line }
      warnings.set(JSON.stringify(placed), placed)
    }
    if (source.guessedEncoding) warn({ kind: 'guessedEncoding' })
    for (const { written, problem } of body.notices) warn(problem, lineOfText(text, written))
    const names = shorten(this.strangersIn(source).join(', '), 100)
    if (names) warn({ kind: 'otherByline', values: { handle, names } }, source.authors.line)
    const { unusable } = indexingOf(text)
    if (unusable)
      warn({ kind: 'badCanonical', values: { written: shorten(unusable, 100) } }, lineOfText(text, unusable))
    const { files, links, cover, comments } = await linkedFrom(file, body, {
      folder,
      references,
      attachments,
      previous,
      prune,
      isShared: !preview && !source.membersOnly,
      warn,
    })

    const moment = source.moment ?? previous ?? momentAt(date, blog.config.timezone)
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
      comments,
      feedId: source.feedId,
      aliases: orNothing(source.aliases),
      translations: this.references.translationsOf(path),
      formerly: orNothing([...new Set(formerly)].slice(0, 50)),
      path,
      source: writeFile(this.sink, source.published),
      files: orNothing(files),
      links: orNothing(links),
    }
    // The aggregator applies the same schema, so what passes here is not refused there.
    return {
      entry: validate(Entry, entry, (why) => new TextError({ kind: 'invalidEntry', values: { why } })),
      body,
      warnings: [...warnings.values()],
    }
  }
}
