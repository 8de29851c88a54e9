import { join } from 'node:path'
import { forEachLimited } from '../../base/concurrency.js'
import { BlogError } from '../../base/errors.js'
import { ownAddress } from '../../folder/address.js'
import type { Blog } from '../../folder/blog.js'
import { readConfig } from '../../folder/config.js'
import { named, stampOf } from '../../folder/files.js'
import { homeDesign } from '../../folder/look/home-look.js'
import { adminFeeds } from '../../folder/own-feeds.js'
import { POSTS_IN_FLIGHT, type SiteBefore, SiteEdit } from '../../folder/site-edit.js'
import type { Entry } from '../../formats/entry.js'
import type { ShownAuthor } from '../../formats/homepage.js'
import { readHomeState, shownAuthors } from '../../formats/homepage.js'
import { revisionOf } from '../../formats/journal.js'
import { ADMIN, isAuthorHandle, PAGES } from '../../post/names.js'
import { PathMap } from '../../post/paths.js'
import { say, whyHeld } from '../../problems/problem.js'
import { ProblemError } from '../../problems/problem-error.js'
import { HOLD_NAMES } from '../../problems/publishing.js'
import { searchOf } from '../../site/home/search.js'
import { homePostDir } from '../../site/paths.js'
import { TemplateError } from '../../site/theme.js'
import { ZERO_ADDRESS } from '../../swarm/chunks/chunk.js'
import { SwarmError } from '../../swarm/chunks/errors.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { Manifest } from '../../swarm/manifests/manifest.js'
import type { Swarm } from '../../swarm/store/swarm.js'
import { ContentFolder } from '../content/content-folder.js'
import { planAlone } from '../content/facts.js'
import { Preparer } from '../content/prepare.js'
import { readProfile } from '../content/profile.js'
import { ScanCache } from '../content/scan-cache.js'

/** A file that has been laid over the published homepage. */
interface Shown {
  entry: Entry
  stamp: string
  notes: string[]
  /** It has links or warnings, which can change although its own files do not. */
  volatile: boolean
}

/** The homepage as it would be with everything in content/ published, drafts too. It lives in a scratch store. */
export class DraftSite {
  manifest?: Manifest
  errors: string[] = []
  private readonly swarm: Swarm
  private before?: SiteBefore
  private shown = new Map<string, Map<string, Shown>>()

  constructor(private readonly blog: Blog) {
    this.swarm = blog.swarm().with({ scratch: blog.scratchStore() })
  }

  /** What the author should know about the post at a path of the site. */
  notesFor(path: string): string[] {
    const pages = [...this.shown].flatMap(([handle, files]) =>
      [...files.values()].filter(({ entry }) => path.startsWith(homePostDir(handle, entry.slug))),
    )
    return pages.flatMap(({ notes }) => notes)
  }

  /** After an error that stops the whole build, the last good site stays. */
  async rebuild(): Promise<void> {
    const errors: string[] = []
    try {
      this.blog.config = readConfig(this.blog.dir, (warning) => errors.push(warning)) ?? this.blog.config
      try {
        await this.build(this.before ?? (await this.published()), errors)
      } catch (error) {
        if (!(error instanceof SwarmError)) throw error
        this.blog.reporter.warn(
          `Showing only what is in content/, because the published blog cannot be read. ${error.message}`,
        )
        this.shown.clear()
        await this.build({ authors: new Map() }, errors)
      }
    } catch (error) {
      if (!(error instanceof BlogError)) throw error
      errors.push(error.message)
    }
    this.errors = [...new Set(errors)].sort()
  }

  /** The admin sees the other authors' posts too. */
  private async published(): Promise<SiteBefore> {
    const { blog, swarm } = this
    const root = blog.keys.has(ADMIN)
      ? new FeedLog(blog.store, adminFeeds(blog).home).head()?.root
      : undefined
    const state = await readHomeState(swarm, root)
    return { root: state && root, build: state?.build, authors: shownAuthors(state?.authors ?? []) }
  }

  private async build(before: SiteBefore, errors: string[]): Promise<void> {
    const { blog, swarm } = this
    const tolerate = (error: unknown) => {
      if (!(error instanceof BlogError) || error instanceof TemplateError || error instanceof SwarmError)
        throw error
      errors.push(error.message)
    }
    const handles = [...new Set([...blog.contentFolders(), ...this.shown.keys()])].filter(
      (name) => isAuthorHandle(name) || name === PAGES,
    )
    const folders = handles.map((handle) => new ContentFolder(blog, handle))
    const authors = new Map(before.authors)
    for (const folder of folders.filter(({ handle }) => handle !== PAGES)) {
      const { handle } = folder
      const known: ShownAuthor = authors.get(handle) ?? {
        handle,
        name: handle,
        owner: '0'.repeat(40),
        feedManifest: ZERO_ADDRESS,
      }
      authors.set(handle, {
        ...known,
        ...(await readProfile(swarm, folder, known).catch(tolerate)),
        source: undefined,
      })
    }

    const edit = new SiteEdit(
      blog,
      swarm,
      {
        ...(await homeDesign(blog, ownAddress(blog) ?? ZERO_ADDRESS, swarm, before.root)),
        authors,
        searchOf,
      },
      before,
    )
    const shown = new Map<string, Map<string, Shown>>()
    for (const folder of folders)
      shown.set(folder.handle, await this.overlay(edit, folder, authors.get(folder.handle)?.name, tolerate))
    await edit.finish([...authors.keys(), PAGES], (_handle, _entry, error) => tolerate(error))
    const root = await edit.site.save()
    this.manifest = new Manifest(swarm, root)
    this.before = { root, build: edit.build, authors }
    this.shown = shown
  }

  private async overlay(
    edit: SiteEdit,
    folder: ContentFolder,
    name: string | undefined,
    tolerate: (error: unknown) => void,
  ) {
    const { handle } = folder
    const preparer = new Preparer(this.swarm, folder, { preview: true, prune: true, name })
    const cache = new ScanCache(folder, preparer.references.survey)
    const onSite = await edit.previous.of(handle).all()
    const byPath = PathMap.of(onSite)
    const earlier = this.shown.get(handle) ?? new Map<string, Shown>()
    const shown = new Map<string, Shown>()
    const slugs = new Map<string, string>()
    const stamp = (paths: string[]) => paths.map((path) => stampOf(join(folder.dir, path))).join()
    const pathsOf = (entry: Entry) => revisionOf(entry).map(([path]) => path)
    const claim = (slug: string, path: string) => {
      const other = slugs.get(slug)
      if (other)
        throw new ProblemError({
          kind: 'slugTaken',
          file: folder.shown(path),
          values: { slug, other: folder.shown(other) },
        })
      slugs.set(slug, path)
    }

    const take = async (path: string) => {
      const [last, current] = [earlier.get(path), byPath.get(path)]
      if (last) shown.set(path, last)
      const unchanged = last
        ? !last.volatile && last.stamp === stamp(pathsOf(last.entry))
        : current &&
          cache.isUnchanged(current) &&
          cache.warningsIfCurrent(current, preparer.references)?.length === 0
      if (unchanged && current && !edit.fromNothing) return claim(current.slug, path)
      const ownStamp = stamp([path])
      const file = folder.readPost(path)
      claim(file.source.slug, path)
      const { entry, body, warnings } = await preparer.prepare(file, current)
      if (edit.fromNothing || JSON.stringify(entry) !== JSON.stringify(current)) {
        await edit.put(handle, entry, body).catch((error) => Promise.reject(named(folder.shown(path), error)))
      }
      const held = planAlone(folder, path).hold
      const notes = [
        ...(held
          ? [`This post is ${HOLD_NAMES[held.kind]}, and would not be published now: ${whyHeld(held.reason)}`]
          : []),
        ...warnings.map(say),
      ]
      const stamps = [
        ownStamp,
        ...pathsOf(entry)
          .slice(1)
          .map((other) => stamp([other])),
      ].join()
      shown.set(path, {
        entry,
        stamp: stamps,
        notes,
        volatile: warnings.length > 0 || entry.links !== undefined || entry.translations !== undefined,
      })
    }
    await forEachLimited(folder.posts(), POSTS_IN_FLIGHT, (path) => take(path).catch(tolerate))

    for (const { slug, path: spelled } of onSite) {
      const path = folder.find(spelled) ?? spelled
      const left = shown.has(path) ? shown.get(path)?.entry.slug !== slug : earlier.has(path)
      if (left) await edit.remove(handle, slug)
    }
    return shown
  }
}
