/*
 * Posts' pages, with the places of two parts noted in their metadata: the text, which feeds repeat, and the links to the
 * posts before and after, which change when those do. So neither needs the post to be rendered again.
 */

import { type Bytes, byteLength, bytesOf, concat, stringOf } from '#base/bytes'
import { LIMITS } from '../post/limits.js'
import { type Address, CHUNK_SIZE } from '../swarm/chunks/chunk.js'
import { openFile, readFile, streamFile } from '../swarm/chunks/file-reader.js'
import { FileWriter, utf8, writeFile } from '../swarm/chunks/file-writer.js'
import type { Website } from '../swarm/manifests/website.js'
import { HTML } from './model.js'

const PARTS = 'Waggle-Parts'
/** Set around the text, where the links go, and where spaces fill a chunk up. Nothing of a user's has this character. */
export const MARKS = { start: '\0<', end: '\0>', links: '\0=', fill: '\0~' }

type Range = [start: number, end: number]

async function storedPage(site: Website, path: string) {
  const stored = await site.get(path)
  const [text, links] = (stored?.metadata?.[PARTS] ?? '')
    .split(' ')
    .map((part) => (part ? (part.split('-').map(Number) as Range) : undefined))
  return stored && { ref: stored.ref, text, links }
}

/** The post's own HTML, unless it is longer than `limit` or the theme has not shown it. */
export async function storedText(site: Website, path: string, limit: number): Promise<string | undefined> {
  const { ref = '', text } = (await storedPage(site, path)) ?? {}
  if (!text || text[1] - text[0] > limit) return undefined
  const parts: Bytes[] = []
  for await (const part of streamFile(site.chunks, await openFile(site.chunks, ref), ...text))
    parts.push(part)
  return stringOf(concat(parts))
}

function filled(marked: string): string {
  const parts = marked.split(MARKS.fill)
  const spacesAfter = (part: string) => ' '.repeat(-byteLength(part.replace(/\0./g, '')) & (CHUNK_SIZE - 1))
  return parts.map((part, i) => (i < parts.length - 1 ? part + spacesAfter(part) : part)).join('')
}

/** The page's bytes, and where each mark first was. */
function withoutMarks(marked: string): { bytes: Bytes; places: Map<string, number> } {
  const bytes = utf8(marked)
  const places = new Map<string, number>()
  let [read, written] = [0, 0]
  for (let mark = bytes.indexOf(0); mark >= 0; mark = bytes.indexOf(0, read)) {
    const name = stringOf(bytes, 'latin1', mark, mark + 2)
    bytes.copyWithin(written, read, mark)
    written += mark - read
    if (!places.has(name)) places.set(name, written)
    read = Math.min(mark + 2, bytes.length)
  }
  return { bytes: bytes.copyWithin(written, read).subarray(0, written + bytes.length - read), places }
}

export class PostStore {
  /** Pages that are written up to their links. */
  private readonly open = new Map<
    string,
    { writer: FileWriter; rest: Uint8Array; text?: Range; at: number }
  >()

  constructor(private readonly site: Website) {}

  /** A page that has the mark for its links is not in the site until `link` is called. */
  write(path: string, marked: string): void {
    const { bytes, places } = withoutMarks(filled(marked))
    const [start, end, links] = [MARKS.start, MARKS.end, MARKS.links].map((mark) => places.get(mark))
    const text: Range | undefined =
      start !== undefined && end !== undefined && start < end ? [start, end] : undefined
    if (links === undefined) {
      this.place(path, writeFile(this.site.chunks, bytes), text)
      return
    }
    const writer = new FileWriter(this.site.chunks).write(bytes.subarray(0, links))
    this.open.set(path, { writer, rest: new Uint8Array(bytes.subarray(links)), text, at: links })
  }

  isOpen(path: string): boolean {
    return this.open.has(path)
  }

  async link(path: string, html: string): Promise<void> {
    const [links, open] = [bytesOf(html), this.open.get(path)]
    const moved = (text: Range | undefined, [start, end]: Range) =>
      text && text[0] >= end ? (text.map((at) => at + links.length - (end - start)) as Range) : text
    if (open) {
      const { writer, rest, text, at } = open
      this.open.delete(path)
      return this.place(path, writer.end(concat([links, rest])).address, moved(text, [at, at]), [
        at,
        at + links.length,
      ])
    }
    const { ref = '', text, links: old } = (await storedPage(this.site, path)) ?? {}
    if (!old) return
    const bytes = await readFile(this.site.chunks, ref, LIMITS.htmlCharacters * 4)
    const page = concat([bytes.subarray(0, old[0]), links, bytes.subarray(old[1])])
    this.place(path, writeFile(this.site.chunks, page), moved(text, old), [old[0], old[0] + links.length])
  }

  private place(path: string, ref: Address, text?: Range, links?: Range): void {
    this.site.place(path, ref, HTML, {
      [PARTS]: [text, links].map((range) => range?.join('-') ?? '').join(' '),
    })
  }
}
