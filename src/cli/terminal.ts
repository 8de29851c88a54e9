import { systemClock } from '../base/clock.js'
import { BlogError, codeOf, messageOf, UsageError } from '../base/errors.js'
import type { Reporter, Surroundings } from '../folder/blog.js'
import type { Environment } from '../folder/keys.js'
import { Meter, type Step } from './meter.js'

/** What a run of the command reads and writes. `process` is one. */
export interface Streams extends Surroundings {
  stdin: NodeJS.ReadStream & { fd?: number }
  stdout: NodeJS.WriteStream
  stderr: NodeJS.WriteStream
  env: Environment
}

/** Titles, names and errors can come from other people, and must not be able to steer the terminal. */
const UNPRINTABLE = /[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu

export const printable = (text: string) => text.replace(UNPRINTABLE, '')

const CLEAR_LINE = '\r\x1b[K'

const SYSTEM_FIXES: Record<string, string> = {
  EACCES: 'Check the permissions.',
  EPERM: 'Check the permissions.',
  EROFS: 'Use a folder that can be written to.',
  ENOSPC: 'Free some disk space and run the command again.',
  EDQUOT: 'Free some disk space and run the command again.',
  EFBIG: 'Raise the limit on the size of files (ulimit -f).',
  EIO: 'The disk may be full or failing. Check it, then run the command again.',
  ENOMEM: 'Free some memory, or raise the limit (ulimit -v).',
  EISDIR: 'Give a file, not a folder.',
  ENOTDIR: 'Check the path.',
  ENOENT: 'Check the path.',
  EEXIST: 'Move what is in the way.',
}

/** The output and the exit code of one run. Results go to stdout, and all else to stderr. */
export class Terminal {
  exitCode = 0
  private readonly meter = new Meter()

  readonly reporter: Reporter = {
    info: (message) => this.say(message),
    warn: (message) => this.say(`warning: ${message}`),
    progress: (label, done, total, unit = 'chunks') => this.progress({ label, done, total, unit }),
  }

  constructor(readonly streams: Streams) {}

  /** Whether there is a person to ask. */
  get isInteractive(): boolean {
    return this.streams.stdin.isTTY === true && this.streams.stderr.isTTY === true
  }

  print(text: string): void {
    if (text !== '') this.streams.stdout.write(`${printable(text)}\n`)
  }

  printJson(value: object): void {
    const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
    this.streams.stdout.write(`${JSON.stringify(value).replace(UNPRINTABLE, escaped)}\n`)
  }

  say(text: string): void {
    const { stderr } = this.streams
    stderr.write(`${stderr.isTTY ? CLEAR_LINE : ''}${printable(text)}\n`)
  }

  private progress(step: Step): void {
    const { stderr, clock = systemClock } = this.streams
    const line = this.meter.lineFor(step, clock.now(), stderr.isTTY === true)
    if (line !== undefined) stderr.write(stderr.isTTY ? CLEAR_LINE + line : `${line}\n`)
  }

  fail(error: unknown, json: boolean): void {
    const fix = SYSTEM_FIXES[codeOf(error) ?? '']
    const advice =
      fix ?? 'This is a fault in Waggle. Run the command with BLOG_DEBUG=1 and report what it prints.'
    const message =
      error instanceof BlogError ? error.message : `${messageOf(error).replace(/\.$/, '')}. ${advice}`
    this.say(`error: ${message}`)
    if (this.streams.env.BLOG_DEBUG && error instanceof Error) this.say(error.stack ?? '')
    if (json) this.printJson({ error: message })
    this.exitCode = error instanceof UsageError ? 2 : 1
  }
}
