import { closeSync, createReadStream, fstatSync, openSync, readFileSync, readSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { codeOf, messageOf } from '../../base/errors.js'
import type { Attachment } from '../../formats/entry.js'
import { contentTypeOf, extensionOf, isImage } from '../../post/content-types.js'
import { LIMITS } from '../../post/limits.js'
import { looksLikePhoto, withoutLocation } from '../../post/location.js'
import { PADDING, padded, passesForHtml, SNIFFED_BYTES } from '../../post/sniffing.js'
import { FrontMatter } from '../../post/source/front-matter.js'
import { publicForm } from '../../post/source/source.js'
import { decodeText, TextError } from '../../post/text.js'
import { applyPatches, locationPatches, looksLikeVideo, type Patch } from '../../post/video-location.js'
import { type Address, type ChunkSink, nowhere } from '../../swarm/chunks/chunk.js'
import { writeFile, writeStream } from '../../swarm/chunks/file-writer.js'
import type { ContentFolder } from './content-folder.js'
import { WIDTHS } from './images.js'
import { Resizer } from './resizer.js'

export interface AttachOptions {
  /** What the file is called beside the page. */
  name: string
  /** The files as they were last published, whose smaller copies need not be made again. */
  before?: (Attachment | undefined)[]
  widths?: number[]
  resizer?: Resizer
  warn(message: string): void
}

/** A file as it would be published: a photo or a video without its location, and what begins like HTML behind padding. */
export async function storeFile(sink: ChunkSink, file: string): Promise<{ ref: Address; isPhoto: boolean }> {
  const path = basename(file)
  const start = await buffer(createReadStream(file, { end: SNIFFED_BYTES - 1 }))
  const isPhoto = isImage(path) || looksLikePhoto(start)
  const limit = isPhoto ? LIMITS.photoBytes : LIMITS.fileBytes
  if (statSync(file).size > limit) {
    throw new TextError(
      `${path} is larger than ${limit / 2 ** 20} MB. Make it smaller, or link to it elsewhere.`,
    )
  }
  async function* published() {
    if (passesForHtml(start)) yield PADDING
    const patches = looksLikeVideo(start) ? patchesFor(file) : []
    let offset = 0
    for await (const part of createReadStream(file, { highWaterMark: 1 << 18 })) {
      yield applyPatches(part, offset, patches)
      offset += part.length
    }
  }
  return {
    ref: isPhoto ? writeFile(sink, photoAt(file)) : (await writeStream(sink, published())).address,
    isPhoto,
  }
}

function photoAt(file: string): Buffer {
  const original = readFileSync(file)
  return padded(hasLocation(file, original) ? withoutLocation(original) : original)
}

function patchesFor(path: string): Patch[] {
  const file = openSync(path, 'r')
  try {
    const { size } = fstatSync(file)
    return locationPatches((offset, length) => {
      const bytes = Buffer.alloc(Math.max(0, Math.min(length, size - offset)))
      return bytes.subarray(0, bytes.length && readSync(file, bytes, 0, bytes.length, offset))
    }, size)
  } finally {
    closeSync(file)
  }
}

/** The same bytes, for a file that is encrypted instead of stored. */
export function publishedBytes(folder: ContentFolder, path: string): Buffer {
  const bytes = readFileSync(join(folder.dir, path))
  if (hasLocation(path, bytes)) return padded(withoutLocation(bytes))
  return padded(looksLikeVideo(bytes) ? applyPatches(bytes, 0, patchesFor(join(folder.dir, path))) : bytes)
}

const hasLocation = (path: string, start: Buffer) =>
  (isImage(path) || looksLikePhoto(start)) && !/\.svg$/i.test(path)

export const refOnDisk = async (folder: ContentFolder, path: string): Promise<Address> =>
  (await storeFile(nowhere, join(folder.dir, path))).ref

export async function attach(
  sink: ChunkSink,
  folder: ContentFolder,
  path: string,
  options: AttachOptions,
): Promise<Attachment> {
  const { name, before = [], widths = WIDTHS, resizer = new Resizer(sink), warn } = options
  const file = join(folder.dir, path)
  const { ref, isPhoto } = await storeFile(sink, file)
  const same = before.find((old) => old?.ref === ref && old.name === name && old.width)
  if (same) return { ...same, path, as: undefined }
  if (!isPhoto || /\.(?:ico|bmp)$/i.test(path)) return { path, name, ref }
  try {
    const shownAsItIs = contentTypeOf(name).startsWith('image/')
    const wanted = { widths, shownAsItIs, isVector: extensionOf(name) === 'svg' }
    const { width, height, copies } = await resizer.resize(ref, () => photoAt(file), wanted)
    const sizes = copies.map((copy) => ({
      name: `${name}.${copy.width}.webp`,
      ref: copy.ref,
      width: copy.width,
    }))
    return { path, name, ref, width, height, sizes: sizes.length > 0 ? sizes : undefined }
  } catch (error) {
    if (codeOf(error)) throw error
    warn(
      `${path} cannot be read as an image (${messageOf(error).split('\n')[0]}). It is published without smaller copies.`,
    )
    return { path, name, ref }
  }
}

/** The references that a post's or a profile's file may have: without its comments, then as Waggle 0.2 published it. */
export function sourceRefs(folder: ContentFolder, path: string): Address[] {
  const bytes = readFileSync(join(folder.dir, path))
  const forms: Buffer[] = [bytes]
  try {
    const { text } = decodeText(bytes)
    const { published } = publicForm(bytes, text, new FrontMatter(text), path)
    if (published !== bytes) forms.unshift(published)
  } catch (error) {
    if (!(error instanceof TextError)) throw error
  }
  return forms.map((form) => writeFile(nowhere, form))
}
