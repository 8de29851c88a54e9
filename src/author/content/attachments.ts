import type { Bytes } from '#base/bytes'
import { disk } from '#base/disk'
import { basename, join } from '#base/paths'
import { codeOf, messageOf } from '../../base/errors.js'
import { sizeOf, stampOf } from '../../folder/files.js'
import type { Attachment } from '../../formats/entry.js'
import { contentTypeOf, extensionOf, isImage } from '../../post/content-types.js'
import { LIMITS } from '../../post/limits.js'
import { looksLikePhoto, withoutLocation } from '../../post/location.js'
import { samePath } from '../../post/paths.js'
import { refusePointer } from '../../post/pointers.js'
import { PADDING, padded, passesForHtml, SNIFFED_BYTES } from '../../post/sniffing.js'
import { TextError } from '../../post/text.js'
import { applyPatches, locationPatches, looksLikeVideo } from '../../post/video-location.js'
import type { Problem } from '../../problems/problem.js'
import type { Address, ChunkSink } from '../../swarm/chunks/chunk.js'
import { writeFile, writeStream } from '../../swarm/chunks/file-writer.js'
import { PictureMishap } from '../pictures/mishap.js'
import type { ContentFolder } from './content-folder.js'
import { chunksIn, PHOTO_CHUNKS, WIDTHS } from './images.js'
import { Resizer } from './resizer.js'
import { spellingsOf } from './spellings.js'

export interface AttachOptions {
  /** What the file is called beside the page. */
  name: string
  /** The files as they were last published, whose smaller copies need not be made again. */
  before?: (Attachment | undefined)[]
  widths?: number[]
  /** Lets a published picture give way to a file that is none. */
  prune?: boolean
  warn(problem: Problem): void
}

/** A file as it would be published: a photo or a video without its location, and what begins like HTML behind padding. */
export async function storeFile(sink: ChunkSink, file: string): Promise<{ ref: Address; isPhoto: boolean }> {
  const path = basename(file)
  const [start, size] = disk.peek(file, (read, size) => [read(0, SNIFFED_BYTES), size] as const)
  refusePointer(path, start)
  const isPhoto = isImage(path) || looksLikePhoto(start)
  const limit = isPhoto ? LIMITS.photoBytes : LIMITS.fileBytes
  if (size > limit) {
    throw new TextError({ kind: 'attachmentTooLarge', values: { name: path, megabytes: limit / 2 ** 20 } })
  }
  async function* published() {
    if (passesForHtml(start)) yield PADDING
    const patches = looksLikeVideo(start) ? disk.peek(file, locationPatches) : []
    let offset = 0
    for await (const part of disk.parts(file)) {
      yield applyPatches(part, offset, patches)
      offset += part.length
    }
  }
  return {
    ref: isPhoto ? writeFile(sink, publishedForm(file)) : (await writeStream(sink, published())).address,
    isPhoto,
  }
}

/** The same bytes, all in memory. */
export function publishedForm(file: string, bytes = disk.read(file)): Bytes {
  if ((isImage(file) || looksLikePhoto(bytes)) && !/\.svg$/i.test(file)) return padded(withoutLocation(bytes))
  const read = (offset: number, length: number) => bytes.subarray(offset, offset + length)
  return padded(looksLikeVideo(bytes) ? applyPatches(bytes, 0, locationPatches(read, bytes.length)) : bytes)
}

/** The warning for a file that is no picture. A mishap is thrown on. */
function unreadable(name: string, error: unknown): Problem {
  if (error instanceof PictureMishap)
    throw new TextError({ kind: 'pictureMishap', values: { name, cause: error.message } })
  if (codeOf(error)) throw error
  return { kind: 'notAPicture', values: { name, cause: messageOf(error).split('\n')[0] ?? '' } }
}

/** Stores the files that posts refer to, each once. */
export class Attachments {
  private readonly stored = new Map<string, ReturnType<typeof storeFile>>()

  constructor(
    private readonly sink: ChunkSink,
    private readonly folder: ContentFolder,
    private readonly resizer = new Resizer(sink),
  ) {}

  /** A text, such as an SVG or a table, gets the line ends that make it one of `known`, if any do. */
  private async store(path: string, known: Address[]) {
    const file = join(this.folder.dir, path)
    const key = `${path} ${stampOf(file)}`
    const storing = this.stored.get(key) ?? storeFile(this.sink, file)
    this.stored.set(key, storing)
    const stored = await storing
    if (known.length === 0 || known.includes(stored.ref) || sizeOf(file) > LIMITS.sourceBytes) return stored
    const [, alike] = [...spellingsOf(publishedForm(file), known)].find(([ref]) => known.includes(ref)) ?? []
    return alike ? { ...stored, ref: writeFile(this.sink, alike) } : stored
  }

  /** A file's reference, or `null` if it is missing. An LFS pointer counts as unchanged, and an unreadable file as changed. */
  async refAt(written: string, known: Address[]): Promise<Address | null> {
    const path = this.folder.find(written)
    try {
      return path ? (await this.store(path, known)).ref : null
    } catch (error) {
      if (!(error instanceof TextError) && !/^E(?:ACCES|PERM|NOENT)$/.test(codeOf(error) ?? '')) throw error
      return (error instanceof TextError && error.problem.kind === 'pointer' && known[0]) || 'unpublishable'
    }
  }

  /** The copy of a picture for link previews. `before` are the files as they were last published. */
  async previewOf(
    file: Attachment,
    { before = [], warn }: Pick<AttachOptions, 'before' | 'warn'>,
  ): Promise<Attachment['preview']> {
    const { path, ref } = file
    const name = `${file.name}.preview.jpg`
    const read = () => publishedForm(join(this.folder.dir, this.folder.find(path) ?? path))
    const old = before.find((each) => each?.ref === ref && each.preview)?.preview
    try {
      return { name, ref: old?.ref ?? (await this.resizer.preview(ref, read, extensionOf(path) === 'svg')) }
    } catch (error) {
      warn(unreadable(path, error))
      return undefined
    }
  }

  /** `path` may be any spelling of the file's. */
  async attach(path: string, options: AttachOptions): Promise<Attachment> {
    const { name, before = [], widths = WIDTHS, prune, warn } = options
    const found = this.folder.find(path) ?? path
    const old = before.find((each) => each && samePath(each.path, path))
    const { ref, isPhoto } = await this.store(found, old ? [old.ref] : [])
    const same = before.find((each) => each?.ref === ref && each.name === name && each.width)
    if (same) return { ...same, path, as: undefined, preview: undefined }
    if (!isPhoto || /\.(?:ico|bmp)$/i.test(path)) return { path, name, ref }
    try {
      const shownAsItIs = contentTypeOf(name).startsWith('image/')
      const wanted = { widths, shownAsItIs, isVector: extensionOf(name) === 'svg' }
      const read = () => publishedForm(join(this.folder.dir, found))
      const { width, height, copies } = await this.resizer.resize(ref, read, wanted)
      const sizes = copies.map((copy) => ({
        name: `${name}.${copy.width}.webp`,
        ref: copy.ref,
        width: copy.width,
      }))
      const chunks = chunksIn(sizeOf(join(this.folder.dir, found)))
      if (chunks > PHOTO_CHUNKS && copies.length > 0 && !wanted.isVector)
        warn({ kind: 'largePhoto', values: { name: path, chunks, most: PHOTO_CHUNKS } })
      return { path, name, ref, width, height, sizes: sizes.length > 0 ? sizes : undefined }
    } catch (error) {
      const problem = unreadable(path, error)
      // Most likely a download or a sync that has not finished.
      if (old?.width && !prune) throw new TextError({ kind: 'pictureBroken', values: { name: path } })
      warn(problem)
      return { path, name, ref }
    }
  }
}
