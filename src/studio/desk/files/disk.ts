/** The desk's way to the disk: a post's files in content/, and the studio's own in .blog/. */

import * as v from 'valibot'
import type { Bytes } from '#base/bytes'
import { disk } from '#base/disk'
import { join, posix } from '#base/paths'
import type { ContentFolder } from '../../../author/content/content-folder.js'
import { checkVersion, unlessFaulty } from '../../../base/errors.js'
import type { Blog } from '../../../folder/blog.js'
import { createFile, privateDir, readIfThere, replaceFile, sizeOf, stampOf } from '../../../folder/files.js'
import { STUDIO_VERSION } from '../../../formats/disk/studio.js'
import { parseJson } from '../../../formats/parts/json-file.js'
import { isMarkdown, isSafePath } from '../../../post/names.js'

export const mayOpen = (folder: ContentFolder, path: string): boolean =>
  isSafePath(path) && isMarkdown(path) && folder.isInside(path)

export const isThere = (folder: ContentFolder, path: string): boolean => disk.exists(join(folder.dir, path))

export const bytesAt = (folder: ContentFolder, path: string): Bytes | undefined =>
  isThere(folder, path) ? folder.readBytes(path) : undefined

export const filesBeside = (folder: ContentFolder, path: string): string[] =>
  disk.names(join(folder.dir, posix.dirname(path))).map((name) => posix.join(posix.dirname(path), name))

export const sizeAt = (folder: ContentFolder, path: string): number => sizeOf(join(folder.dir, path))

export const stampAt = (folder: ContentFolder, path: string): string => stampOf(join(folder.dir, path))

export function overwrite(folder: ContentFolder, path: string, bytes: Bytes): void {
  const file = join(folder.dir, path)
  replaceFile(disk.exists(file) ? disk.realPath(file) : file, bytes)
}

/** False if there is a file of that name. */
export const create = (folder: ContentFolder, path: string, bytes: Bytes): boolean =>
  createFile(join(folder.dir, path), bytes)

export const remove = (folder: ContentFolder, path: string): void => disk.remove(join(folder.dir, path))

/** A folder below .blog/, which is made when something is first written to it. */
export class PrivateFolder {
  constructor(
    private readonly blog: Blog,
    readonly path = '.',
  ) {}

  inner(name: string): PrivateFolder {
    return new PrivateFolder(this.blog, `${this.path}/${name}`)
  }

  names(): string[] {
    return disk.names(this.at()).filter((name) => !name.startsWith('.'))
  }

  read(name: string): Bytes | undefined {
    return readIfThere(this.at(name))
  }

  /** `undefined` if it is absent or damaged, since neither may stop a save. */
  readJson<S extends v.GenericSchema>(name: string, schema: S): v.InferOutput<S> | undefined {
    const bytes = this.read(name)
    const data = bytes && unlessFaulty(() => parseJson(bytes, name))
    checkVersion("The studio's record", data, STUDIO_VERSION)
    const parsed = v.safeParse(schema, data)
    return parsed.success ? parsed.output : undefined
  }

  sizeOf(name: string): number {
    return disk.factsOf(this.at(name))?.size ?? 0
  }

  write(name: string, content: Bytes | string): void {
    replaceFile(join(privateDir(this.blog.dir, this.path), name), content)
  }

  move(name: string, to: PrivateFolder, newName = name): void {
    disk.move(this.at(name), join(privateDir(this.blog.dir, to.path), newName))
  }

  /** With no name, the folder itself. */
  remove(name?: string): void {
    disk.remove(this.at(name))
  }

  private at(name = ''): string {
    return join(this.blog.dir, '.blog', this.path, name)
  }
}
