import { closeSync, createReadStream, openSync, readSync } from 'node:fs'
import { parse as parseCsv } from 'csv-parse/sync'
import { SaxesParser } from 'saxes'
import { BlogError, messageOf } from '../../base/errors.js'
import { withoutControls } from '../../post/text.js'

function firstBytes(path: string): Buffer {
  const [file, bytes] = [openSync(path, 'r'), Buffer.alloc(1 << 16)]
  try {
    return bytes.subarray(0, readSync(file, bytes))
  } finally {
    closeSync(file)
  }
}

function encodingOf(start: Buffer): string {
  const mark = start.toString('hex', 0, 2)
  if (mark === 'fffe' || start[1] === 0) return 'utf-16le'
  if (mark === 'feff' || start[0] === 0) return 'utf-16be'
  const declared = /^<\?xml[^>]*encoding=["']((?:iso-8859|windows)-\d+)/i.exec(
    start.toString('latin1', 0, 200),
  )
  return declared?.[1] ?? 'utf-8'
}

export function startOf(path: string): string {
  const bytes = firstBytes(path)
  return new TextDecoder(encodingOf(bytes)).decode(bytes)
}

/** The text of a file too large to hold, a piece at a time. */
export async function* streamText(path: string): AsyncGenerator<string> {
  const decoder = new TextDecoder(encodingOf(firstBytes(path)), { fatal: true })
  for await (const bytes of createReadStream(path)) {
    let text: string
    try {
      text = decoder.decode(bytes, { stream: true })
    } catch {
      throw new BlogError(
        `${path} is not valid ${decoder.encoding.toUpperCase()}, so nothing was imported. Export it again, or save it as UTF-8.`,
      )
    }
    yield text
  }
}

export const damaged = (path: string, kind: string, reason: string) =>
  new BlogError(
    `${path} is not a whole ${kind} export (${reason}), so nothing was imported. It may be cut short: export it again.`,
  )

/** Those of the files whose start says what they are. In a folder, only those with such an ending are opened. */
export const filesLike = (files: string[], ending: RegExp, start: RegExp): string[] =>
  files.filter((file) => (files.length === 1 || ending.test(file)) && start.test(startOf(file)))

export async function wholeText(path: string): Promise<string> {
  let text = ''
  for await (const piece of streamText(path)) text += piece
  return text
}

/** Each row by the names in the first line. */
export async function rowsIn(path: string, kind: string): Promise<Record<string, string | undefined>[]> {
  const text = await wholeText(path)
  try {
    return parseCsv(text, { columns: true, skip_empty_lines: true, record_delimiter: ['\r\n', '\n', '\r'] })
  } catch (error) {
    throw damaged(path, kind, `its table breaks off at line ${(error as { lines?: number }).lines}`)
  }
}

export class XmlElement {
  text = ''
  readonly children: XmlElement[] = []

  constructor(
    readonly name: string,
    readonly attributes: Record<string, string | undefined>,
  ) {}

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name === name)
  }

  /** The text of the first child of that name or, with several names, of that one's child. */
  get(name: string, ...below: string[]): string {
    const child = this.children.find((each) => each.name === name)
    const [next, ...rest] = below
    return (next ? child?.get(next, ...rest) : child?.text.trim()) ?? ''
  }
}

/** The elements that lie `depth` below the top of a file too large to hold, one at a time. */
export async function* elementsOf(path: string, depth: number, kind: string): AsyncGenerator<XmlElement> {
  const parser = new SaxesParser()
  const [ready, open] = [[] as XmlElement[], [] as XmlElement[]]
  let hasEnded = false
  parser.on('opentag', ({ name, attributes }) => void open.push(new XmlElement(name, attributes)))
  for (const event of ['text', 'cdata'] as const) {
    parser.on(event, (part) => {
      if (open.length > depth) (open.at(-1) as XmlElement).text += part
    })
  }
  parser.on('closetag', () => {
    const element = open.pop() as XmlElement
    if (hasEnded) return
    hasEnded = open.length === 0
    if (open.length === depth) ready.push(element)
    else if (open.length > depth) open.at(-1)?.children.push(element)
  })
  parser.on('error', (error) => {
    // WordPress writes HTML's entities and bare ampersands into titles, which XML forbids.
    if (!hasEnded && !/entity|XML declaration/.test(error.message))
      throw damaged(path, kind, messageOf(error).replace(/\.$/, ''))
  })
  let isFirst = true
  for await (const piece of streamText(path)) {
    // A server may print warnings before an export, and scripts after it.
    const xml = isFirst ? piece.slice(Math.max(0, piece.search(/<(?:rss|feed)[\s>]/))) : piece
    isFirst = false
    // A carriage return is left to the parser, which knows whether it ends a line by itself.
    parser.write(xml.replace(/[^\r]+/g, withoutControls))
    yield* ready.splice(0)
    if (hasEnded) return
  }
  parser.close()
}

/** For an export that has several blogs where one is wanted. */
export function onlyOne(files: string[], kind: string): string | undefined {
  if (files.length > 1)
    throw new BlogError(
      `There are ${files.length} ${kind} exports in there, so nothing was imported. Unpack it if it is a zip file, and name one: ${files.map((file) => file.split(/[/\\]/).slice(-2).join('/')).join(', ')}`,
    )
  return files[0]
}
