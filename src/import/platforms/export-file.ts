import { closeSync, createReadStream, openSync, readSync } from 'node:fs'
import { BlogError } from '../../base/errors.js'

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
