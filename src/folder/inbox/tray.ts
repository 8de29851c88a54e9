/*
 * The inbox on the admin's disk. It is apart from the store, which is what delivery and `blog serve` read, so nothing that
 * waits can reach a node by mistake. An item is `<tray>/<handle>.<id>.json`, written whole and flushed, and its chunks are
 * in the folder of the same name.
 */

import type * as v from 'valibot'
import { randomHex } from '#base/crypto'
import { disk } from '#base/disk'
import { join } from '#base/paths'
import { BlogError, unlessFaulty } from '../../base/errors.js'
import {
  INBOX_DIR,
  SharedDraft,
  WAITING_VERSION,
  WaitingComment,
  WaitingPost,
} from '../../formats/inbox/waiting.js'
import type { Blog } from '../blog.js'
import { privateDir } from '../files.js'
import { readLocal, saveLocal } from '../local-json.js'
import { Packs } from './packs.js'

/** A refusal of what was asked, with the status that a host gives it. */
export class InboxError extends BlogError {
  constructor(
    readonly status: 400 | 402 | 403 | 409 | 410,
    message: string,
  ) {
    super(message)
  }
}

type Named = { handle: string; id: string }

export class Tray<T extends Named & { at: string }> {
  private readonly name: string

  constructor(
    private readonly blog: Blog,
    name: string,
    private readonly schema: v.GenericSchema<unknown, T>,
  ) {
    this.name = `${INBOX_DIR}/${name}`
  }

  /** Without reading any. */
  names(handles?: string[]): Named[] {
    return disk.names(join(this.blog.dir, this.name)).flatMap((name) => {
      const [, handle, id = ''] = /^([\w-]+)\.([\w-]+)\.json$/.exec(name) ?? []
      return handle && (handles?.includes(handle) ?? true) ? { handle, id } : []
    })
  }

  private file({ handle, id }: Named) {
    const fix = 'Delete it. If it was a post, its author can hand it in again.'
    return { name: `${this.name}/${handle}.${id}.json`, schema: this.schema, version: WAITING_VERSION, fix }
  }

  read(named: Named): T | undefined {
    return readLocal(this.blog, this.file(named))
  }

  find(id: string): T | undefined {
    const named = this.names().find((each) => each.id === id)
    return named && this.read(named)
  }

  /** Oldest first. One that is damaged stops no other, and `faults` names it. */
  among(names: Named[]): T[] {
    return names
      .flatMap((named) => unlessFaulty(() => this.read(named)) ?? [])
      .sort((a, b) => (a.at + a.id < b.at + b.id ? -1 : 1))
  }

  all(handles?: string[]): T[] {
    return this.among(this.names(handles))
  }

  faults(): string[] {
    return this.names().flatMap((named) => {
      try {
        this.read(named)
        return []
      } catch (error) {
        if (error instanceof BlogError) return error.message
        throw error
      }
    })
  }

  save(item: T): T {
    privateDir(this.blog.dir, 'inbox')
    saveLocal(this.blog, this.file(item), item)
    return item
  }

  packsOf({ handle, id }: Named): Packs {
    return new Packs(join(this.blog.dir, this.name, `${handle}.${id}`))
  }

  remove(item: Named): void {
    disk.remove(join(this.blog.dir, this.file(item).name))
    this.packsOf(item).remove()
  }

  /** Chunks whose item a crash has taken. */
  removeStrays(): void {
    const dir = join(this.blog.dir, this.name)
    for (const { name, kind } of disk.entries(dir))
      if (kind === 'folder' && !disk.exists(join(dir, `${name}.json`))) disk.remove(join(dir, name))
  }
}

export class Trays {
  readonly posts: Tray<WaitingPost>
  readonly comments: Tray<WaitingComment>
  readonly drafts: Tray<SharedDraft>

  constructor(private readonly blog: Blog) {
    this.posts = new Tray(blog, 'posts', WaitingPost)
    this.comments = new Tray(blog, 'comments', WaitingComment)
    this.drafts = new Tray(blog, 'drafts', SharedDraft)
  }

  /** The host's threads and a command may all be at work, and only one at a time is in here. */
  alone<T>(work: () => T): T {
    return this.blog.store.recordsTransaction(work)
  }

  /** Changes when there may be something to let out. */
  get news(): string | undefined {
    return this.blog.store.table<string>('host-news').get('inbox')
  }

  announce(): void {
    this.blog.store.table<string>('host-news').set('inbox', randomHex(8))
  }
}
