import { BlogError, codeOf, messageOf, UsageError } from '../base/errors.js'
import type { Reporter } from '../folder/blog.js'

/** Titles, names and errors can come from other people, and must not be able to steer the terminal. */
const UNPRINTABLE = /[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu

const printable = (text: string) => text.replace(UNPRINTABLE, '')

export function print(text: string): void {
  if (text !== '') process.stdout.write(`${printable(text)}\n`)
}

export function printJson(value: object): void {
  const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  process.stdout.write(`${JSON.stringify(value).replace(UNPRINTABLE, escaped)}\n`)
}

const CLEAR_LINE = '\r\x1b[K'

export function say(text: string): void {
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ''}${printable(text)}\n`)
}

let lastProgress = 0

export const reporter: Reporter = {
  info: say,
  warn: (message) => say(`warning: ${message}`),
  progress(label, done, total) {
    const { isTTY } = process.stderr
    const finished = done === total
    // A log gets a line now and then, and only for a long upload.
    if ((!isTTY && total < 500) || (!finished && Date.now() - lastProgress < (isTTY ? 100 : 5000))) return
    lastProgress = Date.now()
    const line = `${label}: ${done} of ${total} chunks`
    process.stderr.write(isTTY ? CLEAR_LINE + (finished ? '' : line) : `${line}\n`)
  },
}

const SYSTEM_FIXES: Record<string, string> = {
  EACCES: 'Check the permissions.',
  EPERM: 'Check the permissions.',
  EROFS: 'Use a folder that can be written to.',
  ENOSPC: 'Free some disk space and run the command again.',
  EISDIR: 'Give a file, not a folder.',
  ENOTDIR: 'Check the path.',
  ENOENT: 'Check the path.',
  EEXIST: 'Move what is in the way.',
}

export function fail(error: unknown, json: boolean): void {
  const fix = SYSTEM_FIXES[codeOf(error) ?? '']
  const advice =
    fix ?? 'This is a fault in Waggle. Run the command with BLOG_DEBUG=1 and report what it prints.'
  const message = error instanceof BlogError ? error.message : `${messageOf(error)}. ${advice}`
  say(`error: ${message}`)
  if (process.env.BLOG_DEBUG && error instanceof Error) say(error.stack ?? '')
  if (json) printJson({ error: message })
  process.exitCode = error instanceof UsageError ? 2 : 1
}

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`

/** Rows of cells, with the columns lined up. */
export function table(rows: string[][]): string {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)))
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n')
}
