/** Files by their whole paths. A folder is there while something is in it, or since it was made. */

import { type Bytes, bytesOf, concat, copyOf } from '#base/bytes'
import { basename, dirname, join } from '#base/paths'
import type { Disk, Facts, Kind } from './disk.js'
import { storage } from './storage.browser.js'

interface File extends Omit<Facts, 'kind' | 'size'> {
  bytes: Bytes
}

const plain = (path: string) => join('/', path, '.')
const fault = (code: string, message: string) => Object.assign(new Error(message), { code })
const missing = (path: string) => fault('ENOENT', `There is no file ${path}`)

class MemoryDisk implements Disk<Bytes> {
  private readonly files = storage.table<File>('files')
  private tree?: Map<string, Set<string>>
  private last = 0

  /** The names in each folder. Made at the first use, which is after the storage has been opened. */
  private get folders(): Map<string, Set<string>> {
    if (!this.tree) {
      this.tree = new Map([['/', new Set()]])
      for (const path of this.files.keys()) this.enter(path)
    }
    return this.tree
  }

  private enter(path: string): void {
    this.makeFolder(dirname(path))
    this.folders.get(dirname(path))?.add(basename(path))
  }

  /** Never the same twice, so that it tells one state of a file from the next. */
  private now(): number {
    this.last = Math.max(Date.now(), this.last + 1 / 128)
    return this.last
  }

  private fileAt(path: string): File {
    const file = this.files.get(plain(path))
    if (!file) throw missing(path)
    return file
  }

  private place(path: string, file: Omit<File, 'changedAt'>): void {
    if (this.folders.has(plain(path))) throw fault('EISDIR', `${path} is a folder`)
    this.enter(plain(path))
    this.files.set(plain(path), { ...file, changedAt: this.now() })
  }

  exists(path: string): boolean {
    return this.files.has(plain(path)) || this.folders.has(plain(path))
  }

  factsOf(path: string): Facts | undefined {
    const file = this.files.get(plain(path))
    if (file) {
      const { bytes, ...facts } = file
      return { ...facts, kind: 'file', size: bytes.length }
    }
    const names = this.folders.get(plain(path))
    const changedAt = Math.max(
      0,
      ...[...(names ?? [])].map((name) => this.factsOf(join(path, name))?.changedAt ?? 0),
    )
    return names && { kind: 'folder', size: names.size, id: 0, savedAt: changedAt, changedAt }
  }

  ownFactsOf(path: string): Facts | undefined {
    return this.factsOf(path)
  }

  realPath(path: string): string {
    if (!this.exists(path)) throw missing(path)
    return plain(path)
  }

  names(folder: string): string[] {
    return [...(this.folders.get(plain(folder)) ?? [])].sort()
  }

  entries(folder: string): { name: string; kind: Kind }[] {
    return this.names(folder).map((name) => ({
      name,
      kind: this.files.has(plain(join(folder, name))) ? 'file' : 'folder',
    }))
  }

  /** Every file below a folder. */
  below(folder: string): string[] {
    return this.entries(folder).flatMap(({ name, kind }) =>
      kind === 'file' ? join(folder, name) : this.below(join(folder, name)),
    )
  }

  read(path: string): Bytes {
    return copyOf(this.fileAt(path).bytes)
  }

  async *parts(path: string): AsyncIterable<Bytes> {
    yield this.read(path)
  }

  peek<T>(path: string, look: (read: (offset: number, length: number) => Bytes, size: number) => T): T {
    const { bytes } = this.fileAt(path)
    return look((offset, length) => bytes.slice(offset, offset + length), bytes.length)
  }

  /** `savedAt` is for a file that comes from another device. */
  replace(path: string, content: Uint8Array | string, savedAt = this.now()): void {
    const bytes = typeof content === 'string' ? bytesOf(content) : copyOf(content)
    this.place(path, { bytes, id: this.now(), savedAt })
  }

  create(path: string, content: Uint8Array | string, _mode?: number): boolean {
    if (this.exists(path)) return false
    this.replace(path, content)
    return true
  }

  async fill(path: string, parts: AsyncIterable<Uint8Array>, makeWay?: () => unknown): Promise<void> {
    const all: Uint8Array[] = []
    for await (const part of parts) all.push(part)
    makeWay?.()
    this.replace(path, concat(all))
  }

  append(path: string, text: string): void {
    this.replace(path, this.exists(path) ? concat([this.read(path), bytesOf(text)]) : text)
  }

  copy(from: string, to: string): void {
    this.replace(to, this.fileAt(from).bytes)
  }

  move(from: string, to: string): void {
    if (plain(from) === plain(to)) return
    if (this.folders.has(plain(from))) {
      this.makeFolder(to)
      for (const name of this.names(from)) this.move(join(from, name), join(to, name))
    } else this.place(to, this.fileAt(from))
    this.remove(from)
  }

  remove(given: string): void {
    const path = plain(given)
    for (const name of this.names(path)) this.remove(join(path, name))
    this.files.delete(path)
    this.folders.delete(path)
    this.folders.get(dirname(path))?.delete(basename(path))
  }

  makeFolder(given: string, _mode?: number): void {
    const path = plain(given)
    if (this.folders.has(path)) return
    if (this.files.has(path)) throw fault('ENOTDIR', `${path} is a file`)
    this.enter(path)
    this.folders.set(path, new Set())
  }
}

export const disk = new MemoryDisk()
