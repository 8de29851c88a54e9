/** A post as it would be published: what stops it, its warnings and its page. */

import type { Bytes } from '#base/bytes'
import { adminIn } from '#studio/desk/admin'
import { stageFor } from '#studio/desk/stage'
import { Attachments } from '../../author/content/attachments.js'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { Preparer } from '../../author/content/prepare.js'
import { Resizer } from '../../author/content/resizer.js'
import { Survey } from '../../author/content/survey.js'
import { profileOf } from '../../author/look/known-profile.js'
import { localStep, localVersions } from '../../author/look/local-plan.js'
import { onePage } from '../../author/preview/one-page.js'
import { BlogError, unlessFaulty } from '../../base/errors.js'
import { ownAddress } from '../../folder/address.js'
import type { Blog } from '../../folder/blog.js'
import type { SiteDesign } from '../../folder/site-edit.js'
import { homeSettings } from '../../folder/site-settings.js'
import { encodePath } from '../../post/names.js'
import { splice } from '../../post/source/splice.js'
import { decodeText } from '../../post/text.js'
import type { Problem } from '../../problems/problem.js'
import { problemIn } from '../../problems/problem-error.js'
import { ZERO_ADDRESS } from '../../swarm/chunks/chunk.js'
import type { Manifest } from '../../swarm/manifests/manifest.js'
import type { Swarm } from '../../swarm/store/swarm.js'
import type { Desk } from './desk.js'
import { asPublished, textOf } from './document.js'
import { asInText, type LineNote, noteOf } from './line-note.js'
import { isStopped } from './post-state.js'
import type { Shown, Stage } from './stage.js'

/** Empty if the file cannot be read, which is a problem of its own. */
export const textAt = (folder: ContentFolder, path: string): string =>
  textOf(unlessFaulty(() => folder.readBytes(path))) ?? ''

/** The file as it would be if it were no draft, which may bring out another hold. */
export function readyBytes(folder: ContentFolder, path: string): Bytes {
  const bytes = folder.readBytes(path)
  return unlessFaulty(() => splice(bytes, asPublished(decodeText(bytes).text))) ?? bytes
}

async function designFor(blog: Blog, swarm: Swarm): Promise<SiteDesign> {
  const address = ownAddress(blog) ?? ZERO_ADDRESS
  return (await adminIn(blog)?.design(blog, address, swarm)) ?? { settings: homeSettings(blog, address) }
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
      const step = await localStep(folder, path, ready)
      if (step.hold ? step.hold.kind === 'sign' : isStopped(step))
        stops.push(asInText(step.reason, decodeText(ready).text, text))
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
      const { site, dir } = await onePage(blog, made.swarm, await designFor(blog, made.swarm), {
        ...made,
        handle,
      })
      return { ...(await this.stage.show(site, dir)), notes }
    } catch (error) {
      if (!(error instanceof BlogError)) throw error
      return { notes: [...notes, noteOf(problemIn(folder.shown(path), error))] }
    }
  }

  async close(): Promise<void> {
    await this.stage.close()
  }
}
