/** The texts that one post has had on this machine, each a plain file in a folder of .blog/versions/. */

import { type Bytes, zeros } from '#base/bytes'
import type { ContentFolder } from '../../../author/content/content-folder.js'
import { hashOf } from '../../../author/content/unfinished.js'
import { unlessFaulty } from '../../../base/errors.js'
import { STUDIO_VERSION, VERSION_NAME, VersionsOf } from '../../../formats/disk/studio.js'
import { digest } from '../../../post/names.js'
import { composed } from '../../../post/paths.js'
import { bytesAt, isThere, PrivateFolder } from './disk.js'
import { fatesOf, surplusOf } from './keeping.js'

const ABOUT = 'post.json'
/** How long the texts of a post outlast a file that another program has deleted. */
const ORPHAN_MS = 90 * 86_400_000

export interface SavedText {
  name: string
  time: number
  hash: string
  isPassing: boolean
}

type Owner = Omit<VersionsOf, 'version'>

const nameOf = ({ time, hash, isPassing }: Omit<SavedText, 'name'>) =>
  `${time}-${hash}${isPassing ? '.passing' : ''}.md`
const allOf = ({ blog, handle }: ContentFolder) => new PrivateFolder(blog, `versions/${handle}`)

export class SavedTexts {
  private readonly dir: PrivateFolder

  private constructor(
    private readonly folder: ContentFolder,
    readonly owner: Owner,
  ) {
    const key = owner.trashed ? `/${owner.trashed}` : composed(owner.path)
    this.dir = allOf(folder).inner(digest(key, 32))
  }

  /** A file with none takes over those of a file that is gone and had its text, since it has been renamed. */
  static of(folder: ContentFolder, path: string): SavedTexts {
    const texts = new SavedTexts(folder, { path })
    if (texts.list().length > 0) return texts
    const hash = hashOf(unlessFaulty(() => bytesAt(folder, path)))
    for (const orphan of SavedTexts.orphans(folder)) {
      if (orphan.find(hash)) return orphan.moveTo({ path })
      if ((orphan.list().at(-1)?.time ?? 0) < folder.blog.clock.now() - ORPHAN_MS) orphan.forget()
    }
    return texts
  }

  /** Those whose file another program has deleted or renamed. */
  static orphans(folder: ContentFolder): SavedTexts[] {
    return allOf(folder)
      .names()
      .flatMap((name) => allOf(folder).inner(name).readJson(ABOUT, VersionsOf) ?? [])
      .filter(({ path, trashed }) => !trashed && !isThere(folder, path))
      .map((owner) => new SavedTexts(folder, owner))
  }

  /** Their `owner` has an empty path if it is not known where the file was. */
  static inTrash(folder: ContentFolder, trashed: string): SavedTexts {
    const texts = new SavedTexts(folder, { path: '', trashed })
    return new SavedTexts(folder, { path: texts.dir.readJson(ABOUT, VersionsOf)?.path ?? '', trashed })
  }

  /** Those that a file in the blog's folder is the description of, if it is one. */
  static describedBy(folder: ContentFolder, path: string): SavedTexts | undefined {
    const dir = allOf(folder).inner(path.split('/').at(-2) ?? '')
    const owner = path === `.blog/${dir.path}/${ABOUT}` ? dir.readJson(ABOUT, VersionsOf) : undefined
    return owner && new SavedTexts(folder, owner)
  }

  /** The places in the blog's folder of the newest few, and of their description. */
  latestFiles(count: number): string[] {
    const names = this.list()
      .slice(-count)
      .map(({ name }) => name)
    const about = names.length > 0 && this.dir.sizeOf(ABOUT) > 0 ? [ABOUT] : []
    return [...about, ...names].map((name) => `.blog/${this.dir.path}/${name}`)
  }

  /** Oldest first. */
  list(): SavedText[] {
    const found = this.dir.names().flatMap((name) => {
      const [, time, hash, passing] = VERSION_NAME.exec(name) ?? []
      return hash ? { name, time: Number(time), hash, isPassing: !!passing } : []
    })
    return found.sort((a, b) => a.time - b.time)
  }

  read({ name }: SavedText): Bytes {
    return this.dir.read(name) ?? zeros(0)
  }

  find(hash: string): Bytes | undefined {
    const text = this.list().find((each) => each.hash === hash)
    const bytes = text && this.read(text)
    return hashOf(bytes) === hash ? bytes : undefined
  }

  /** Keeps a text for good, as the newest. Returns its place in the blog's folder. */
  keep(bytes: Bytes): string {
    const [texts, hash] = [this.list(), hashOf(bytes)]
    const same = texts.find((each) => each.hash === hash)
    const time = same && same === texts.at(-1) ? same.time : this.nextTime(texts)
    const name = nameOf({ time, hash, isPassing: false })
    if (same) this.dir.move(same.name, this.dir, name)
    else this.add(name, bytes)
    return `.blog/${this.dir.path}/${name}`
  }

  /** Call before a save replaces `before`, which is kept for good if another program wrote it. */
  noteEdit(before: Bytes | undefined, after: Bytes): void {
    const [known, old, hash] = [this.list(), hashOf(before), hashOf(after)]
    if (before && !known.some((each) => each.hash === old)) this.keep(before)
    const texts = this.list()
    const passing = texts.filter((each) => each.isPassing && each.hash !== hash)
    const settled = texts.findLast((each) => !each.isPassing)
    const time = this.nextTime(texts)
    const fates = fatesOf(
      passing.map((text) => ({ time: text.time, bytes: this.read(text) })),
      { time, bytes: after },
      () => settled && this.read(settled),
    )
    if (!texts.some((each) => each.hash === hash)) this.add(nameOf({ time, hash, isPassing: true }), after)
    for (const [i, text] of passing.entries()) {
      if (fates[i] === 'drop') this.dir.remove(text.name)
      if (fates[i] === 'keep') this.dir.move(text.name, this.dir, nameOf({ ...text, isPassing: false }))
    }
    if (fates.includes('keep')) this.thinOut()
  }

  /** Adds them to any that the new owner has. */
  moveTo(owner: Owner): SavedTexts {
    const target = new SavedTexts(this.folder, owner)
    if (target.dir.path === this.dir.path) return target
    const hashes = new Set(target.list().map(({ hash }) => hash))
    target.describe()
    for (const text of this.list())
      if (!hashes.has(text.hash)) this.dir.move(text.name, target.dir, nameOf({ ...text, isPassing: false }))
    this.forget()
    target.thinOut()
    return target
  }

  forget(): void {
    this.dir.remove()
  }

  /** They stay in order although the clock goes back. */
  private nextTime(texts: SavedText[]): number {
    return Math.max(Math.floor(this.folder.blog.clock.now()), (texts.at(-1)?.time ?? 0) + 1)
  }

  private describe(): void {
    if (!this.dir.readJson(ABOUT, VersionsOf))
      this.dir.write(ABOUT, JSON.stringify({ version: STUDIO_VERSION, ...this.owner }))
  }

  private add(name: string, bytes: Bytes): void {
    this.describe()
    this.dir.write(name, bytes)
    if (!name.includes('.passing')) this.thinOut()
  }

  private thinOut(): void {
    const settled = this.list().filter(({ isPassing }) => !isPassing)
    for (const { name } of surplusOf(settled.map((text) => ({ ...text, size: this.dir.sizeOf(text.name) }))))
      this.dir.remove(name)
  }
}
