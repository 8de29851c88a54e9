import { type Bytes, bytesOf, isUtf8, stringOf, viewOf, zeros } from '#base/bytes'
import type { Problem } from '../problems/problem.js'
import { ProblemError } from '../problems/problem-error.js'

/** A fault in a file's text. Whoever knows the file's name adds it. */
export class TextError extends ProblemError {
  constructor(problem: Problem | string, line?: number) {
    const data: Problem =
      typeof problem === 'string' ? { kind: 'faulty', values: { cause: problem } } : problem
    super({ ...data, line: line ?? data.line })
  }

  get line(): number | undefined {
    return this.problem.line
  }
}

// Bytes 0x80 to 0x9f. Some Node releases decode "windows-1252" as Latin-1, which gets these wrong.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

export interface Decoded {
  /** Without a byte-order mark, and with \n for every line end. */
  text: string
  /** Nothing marked the encoding, and Windows-1252 was the likely one. */
  guessed: boolean
}

/** The one place where bytes that a person saved become text. */
export function decodeText(bytes: Bytes): Decoded {
  const { raw, encoding } = decodeExactly(bytes)
  const text = raw.replace(/^\uFEFF+/, '')
  return {
    text: text.includes('\r') ? text.replace(/\r\r?\n|\r/g, '\n') : text,
    guessed: encoding === 'windows-1252',
  }
}

/** With its byte-order mark and its own line ends. */
export function decodeExactly(bytes: Bytes): { raw: string; encoding: string } {
  const utf16 = utf16Order(bytes)
  if (utf16) return { raw: new TextDecoder(utf16, { ignoreBOM: true }).decode(bytes), encoding: utf16 }
  return isUtf8(bytes)
    ? { raw: stringOf(bytes), encoding: 'utf-8' }
    : { raw: decodeLegacy(bytes), encoding: 'windows-1252' }
}

/** The way back. A character that Windows-1252 lacks comes out wrong, so the caller has to compare. */
export function encodeAs(raw: string, encoding: string): Bytes {
  if (encoding === 'utf-8') return bytesOf(raw)
  if (encoding === 'windows-1252')
    return bytesOf(
      raw.replace(/[\u0100-\uffff]/g, (found) => String.fromCharCode(0x80 + WINDOWS_1252.indexOf(found))),
      'latin1',
    )
  const bytes = zeros(2 * raw.length)
  const view = viewOf(bytes)
  for (let i = 0; i < raw.length; i++) view.setUint16(2 * i, raw.charCodeAt(i), encoding !== 'utf-16be')
  return bytes
}

function utf16Order(bytes: Bytes): string | undefined {
  const mark = stringOf(bytes, 'hex', 0, 4)
  if (mark === 'fffe0000' || mark === '0000feff') throw new TextError({ kind: 'utf32' })
  if (mark.startsWith('fffe')) return 'utf-16le'
  if (mark.startsWith('feff')) return 'utf-16be'
  const start = bytes.subarray(0, 400)
  if (!start.includes(0)) return undefined
  const zerosAt = (side: number) =>
    start.filter((byte, i) => byte === 0 && i % 2 === side).length / start.length
  if (zerosAt(1) > 0.15 && zerosAt(0) < 0.03) return 'utf-16le'
  if (zerosAt(0) > 0.15 && zerosAt(1) < 0.03) return 'utf-16be'
  if (zerosAt(0) + zerosAt(1) > 0.3) throw new TextError({ kind: 'notText' })
  return undefined
}

function decodeLegacy(bytes: Bytes): string {
  const latin1 = stringOf(bytes, 'latin1')
  // Western text has its accents one or two at a time. Runs of them mean another script, or broken UTF-8.
  const doubt = /[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]|\xe2\x80|^\xef\xbb\xbf|[\x81\x8d\x8f\x90\x9d]/.exec(
    latin1,
  )
  if (doubt) throw new TextError({ kind: 'unknownEncoding' }, lineAt(latin1, doubt.index))
  return latin1.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80))
}

export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split('\n').length

// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
const CONTROLS = /\x1b\[[\d;]{0,30}m|[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]/g

/** Without the characters that XML forbids and that terminals obey, colour codes included. Tabs and line ends stay. */
export const withoutControls = (text: string): string => text.replace(CONTROLS, '').toWellFormed()

/** For titles, names and tags: one line, which cannot turn the text around it backwards either. */
export const oneLine = (text: string): string =>
  !/[^ -~]| {2}|^ | $/.test(text)
    ? text
    : withoutControls(text.replace(/[^\S\u00a0\u3000]+/g, ' '))
        .replace(/[\u202a-\u202e\u2066-\u2069]/g, '')
        .trim()

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' }
const UNESCAPES = Object.fromEntries(
  Object.entries(ESCAPES).map(([character, entity]) => [entity, character]),
)

export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"]/g, (found) => ESCAPES[found] as string)

export const unescapeHtml = (html: string): string =>
  html.replace(/&(?:amp|lt|gt|quot);/g, (found) => UNESCAPES[found] as string)

/** At most `length` characters, cut at a space where there is one near. */
export function shorten(text: string, length: number): string {
  if (text.length <= length) return text
  const cut = text.slice(0, length - 1).replace(/\s+\S{0,20}$|[\ud800-\udbff]$/, '')
  return `${cut.replace(/[\s,.;:]+$/, '')}…`
}
