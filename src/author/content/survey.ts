import { disk } from '#base/disk'
import { join } from '#base/paths'
import { codeOf } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import type { Entry } from '../../formats/entry.js'
import type { Step } from '../../plan/step.js'
import { ADMIN, digest } from '../../post/names.js'
import { ContentFolder, settledStamp } from './content-folder.js'
import { planAlone } from './facts.js'
import { Lookup } from './lookup.js'
import { unfetchedIn } from './unfetched.js'
import { type Note, readNotes } from './unfinished.js'

/** Listings of content/ that all authors' posts share during one run, so that no folder is read twice. */
export class Survey {
  readonly since = Date.now()
  private readonly lookups = new Map<string, Lookup>()
  private readonly steps = new Map<string, Step>()
  private notes?: Note[]
  private names?: string[]
  private stamps?: { all?: string }

  constructor(private readonly blog: Blog) {}

  get handles(): string[] {
    this.names ??= this.blog.contentFolders()
    return this.names
  }

  /** Call before anything is looked up in a sparse folder. */
  notePublished(handle: string, published: Entry[]): void {
    const folder = new ContentFolder(this.blog, handle)
    if (this.blog.isSparse) this.lookups.set(handle, new Lookup(folder, () => unfetchedIn(folder, published)))
  }

  lookupIn(handle: string): Lookup {
    const lookup = this.lookups.get(handle) ?? new Lookup(new ContentFolder(this.blog, handle))
    this.lookups.set(handle, lookup)
    return lookup
  }

  /** What its files alone say of a post that is linked to, however many authors do. */
  stepAt(folder: ContentFolder, path: string): Step {
    this.notes ??= readNotes(this.blog)
    const step = this.steps.get(folder.shown(path)) ?? planAlone(folder, path, this.notes)
    this.steps.set(folder.shown(path), step)
    return step
  }

  /** Changes with anything that a link or a warning depends on. `undefined` if a file was saved just before the run. */
  get stamp(): string | undefined {
    this.stamps ??= { all: this.stampAll() }
    return this.stamps.all
  }

  private stampAll(): string | undefined {
    const { blog } = this
    // Links depend on the catalogue there.
    if (blog.isSparse) return undefined
    const stamps = [JSON.stringify([blog.config, blog.keys.has(ADMIN)])]
    const visit = (path: string, isFolder: boolean): boolean => {
      const stamp = settledStamp(path, this.since)
      if (!stamp) return false
      stamps.push(stamp)
      const entries = isFolder ? disk.entries(path) : []
      return entries.every(
        (entry) => entry.name.startsWith('.') || visit(`${path}/${entry.name}`, entry.kind === 'folder'),
      )
    }
    try {
      return visit(join(blog.dir, 'content'), true) ? digest(stamps.join(), 24) : undefined
    } catch (error) {
      if (codeOf(error)) return undefined
      throw error
    }
  }
}
