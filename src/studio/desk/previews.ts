/** A post as it would be published: what stops it, its warnings and its page. */

import type { Bytes } from '#base/bytes'
import { adminIn } from '#studio/desk/admin'
import { stageFor } from '#studio/desk/stage'
import { Attachments } from '../../author/content/attachments.js'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { Preparer } from '../../author/content/prepare.js'
import { Resizer } from '../../author/content/resizer.js'
import { Survey } from '../../author/content/survey.js'
import { localStep, localVersions } from '../../author/look/local-plan.js'
import { BlogError, unlessFaulty } from '../../base/errors.js'
import { ownAddress } from '../../folder/address.js'
import type { Blog } from '../../folder/blog.js'
import { readText } from '../../folder/files.js'
import { authorFeed } from '../../folder/own-feeds.js'
import { homeSettings } from '../../folder/site-settings.js'
import { loadTheme } from '../../folder/theme-files.js'
import { readCatalogueHead } from '../../formats/catalogue.js'
import { PROFILE_FILE, type Profile, publishedFiles } from '../../formats/entry.js'
import { contentTypeOf } from '../../post/content-types.js'
import { encodePath } from '../../post/names.js'
import { fieldAs } from '../../post/source/edit-field.js'
import { FrontMatter } from '../../post/source/front-matter.js'
import { splice } from '../../post/source/splice.js'
import { decodeText } from '../../post/text.js'
import type { Problem } from '../../problems/problem.js'
import { problemIn } from '../../problems/problem-error.js'
import { fileSizesOf } from '../../site/blocks/file-sizes.js'
import { Pages } from '../../site/pages.js'
import { homePostDir } from '../../site/paths.js'
import { preparePostPage } from '../../site/post-page.js'
import { ZERO_ADDRESS } from '../../swarm/chunks/chunk.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { Manifest } from '../../swarm/manifests/manifest.js'
import { INDEX_DOCUMENT, Website } from '../../swarm/manifests/website.js'
import { Swarm } from '../../swarm/store/swarm.js'
import type { Desk } from './desk.js'
import { asPublished, textOf } from './document.js'
import { asInText, type LineNote, noteOf } from './line-note.js'
import type { Shown, Stage } from './stage.js'

/** Empty if the file cannot be read, which is a problem of its own. */
export const textAt = (folder: ContentFolder, path: string): string =>
  textOf(unlessFaulty(() => folder.readBytes(path))) ?? ''

/** The file as it would be if it were no draft, which may bring out another hold. */
export function readyBytes(folder: ContentFolder, path: string): Bytes {
  const bytes = folder.readBytes(path)
  return unlessFaulty(() => splice(bytes, asPublished(decodeText(bytes).text))) ?? bytes
}

export class Previews {
  private readonly stage: Stage
  private readonly scratches = new WeakMap<Blog, { swarm: Swarm; resizer: Resizer }>()

  constructor(private readonly desk: Desk) {
    this.stage = stageFor(desk)
  }

  start(): Promise<string> {
    return this.stage.start()
  }

  show(site: Manifest, dir: string): Promise<Shown> {
    return this.stage.show(site, dir)
  }

  /** Where a browser finds a path of the blog. One that is only on this machine is served from here. */
  blogUrl(path = ''): string {
    const { blog } = this.desk
    if (!blog.host && !blog.node) return this.stage.blogUrl + encodePath(path)
    return (blog.config.url ?? blog.host ?? blog.urlOf(ownAddress(blog) ?? '')) + encodePath(path)
  }

  /** The post as it would be published, with `bytes` in place of its file's if they are given. */
  async prepare(folder: ContentFolder, path: string, name?: string, bytes?: Bytes) {
    const { blog } = folder
    const swarm = this.scratches.get(blog)?.swarm ?? blog.swarm().with({ scratch: blog.scratchStore() })
    const scratch = this.scratches.get(blog) ?? { swarm, resizer: new Resizer(swarm) }
    this.scratches.set(blog, scratch)
    const file = folder.readPost(path, bytes)
    const step = await localStep(folder, path, bytes)
    const open = { ...file, source: { ...file.source, membersOnly: false } }
    const survey = new Survey(blog)
    survey.notePublished(folder.handle, (await localVersions(folder)).latest.published)
    const prepared = await new Preparer(swarm, folder, {
      survey,
      prune: true,
      name,
      attachments: new Attachments(swarm, folder, scratch.resizer),
    }).prepare(open, step.entry)
    return { ...prepared, step, swarm }
  }

  /** What `stops` the post if "Publish" is used now, and its other `warnings`. Their lines are those of the file. */
  async examine(folder: ContentFolder, path: string) {
    const [text, stops] = [textAt(folder, path), [] as Problem[]]
    try {
      const ready = readyBytes(folder, path)
      const { action, hold, reason } = await localStep(folder, path, ready)
      const isStopped = hold ? hold.kind === 'sign' : action !== 'publish' && action !== 'keep'
      if (isStopped) stops.push(asInText(reason, decodeText(ready).text, text))
      const profile = await profileOf(folder)
      const prepared = await this.prepare(folder, path, profile.name)
      return { stops, warnings: prepared.warnings, made: { ...prepared, profile } }
    } catch (error) {
      if (!(error instanceof BlogError)) throw error
      return { stops: [problemIn(folder.shown(path), error)], warnings: [] }
    }
  }

  /** One post's page, by the blog's own renderer and theme. Without `withPage`, only its notes. */
  async render(folder: ContentFolder, path: string, withPage = true): Promise<Shown & { notes: LineNote[] }> {
    const { blog, handle } = folder
    const post = { path, text: textAt(folder, path) }
    const { stops, warnings, made } = await this.examine(folder, path)
    const notes = [...stops, ...warnings].map((problem) => noteOf(problem, post))
    if (!made || !withPage) return { notes }
    try {
      const { entry, body, swarm, profile } = made
      const authors = new Map([
        [handle, { ...profile, handle, owner: '0'.repeat(40), feedManifest: ZERO_ADDRESS }],
      ])
      const site = new Website(swarm)
      const address = ownAddress(blog) ?? ZERO_ADDRESS
      const design = await adminIn(blog)?.design(blog, address, swarm)
      await design?.writeFiles?.(site)
      const pages = new Pages(
        site,
        design?.settings ?? homeSettings(blog, address),
        authors,
        loadTheme(blog.dir).theme,
      )
      const dir = homePostDir(handle, entry.slug)
      preparePostPage(pages, handle, entry, body, { fileSizes: await fileSizesOf(swarm, entry) })()
      await pages.posts.link(`${dir}index.html`, '')
      for (const [base, files] of [
        [dir, entry.files],
        [`authors/${handle}/avatar/`, [profile.avatar]],
      ] as const)
        for (const { name, ref } of publishedFiles(files && [...files]))
          site.place(base + name, ref, contentTypeOf(name))
      await site.describe({ [INDEX_DOCUMENT]: 'index.html' })
      return { ...(await this.stage.show(new Manifest(swarm, await site.save()), dir)), notes }
    } catch (error) {
      if (!(error instanceof BlogError)) throw error
      return { notes: [...notes, noteOf(problemIn(folder.shown(path), error))] }
    }
  }

  async close(): Promise<void> {
    await this.stage.close()
  }
}

/** As it is published, as far as this machine knows. */
export async function profileOf({ blog, handle }: ContentFolder): Promise<Profile> {
  const root = new FeedLog(blog.store, authorFeed(blog, handle)).head()?.root
  const head = await readCatalogueHead(new Swarm({ store: blog.store }), root).catch(unlessLost)
  const written = head
    ? undefined
    : unlessFaulty(() => readText(blog.dir, `content/${handle}/${PROFILE_FILE}`))
  const name = written && unlessFaulty(() => fieldAs(new FrontMatter(written).fields, 'name', ''))
  return head?.author ?? { name: name || handle }
}
