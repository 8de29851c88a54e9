import { spawnSync } from 'node:child_process'
import { fstatSync } from 'node:fs'
import { createInterface } from 'node:readline/promises'
import { Writable } from 'node:stream'
import { BlogError, UsageError } from '../base/errors.js'
import type { Terminal } from './terminal.js'

/** A program that starts us often leaves a socket open as our input, and never writes to it or closes it. */
const SOCKET_PATIENCE_MS = 1500

/** Whatever is piped in. A pipe or a file is read to its end, however slow. */
export async function readPiped({ streams: { stdin } }: Terminal): Promise<Buffer> {
  if (stdin.isTTY) return Buffer.alloc(0)
  const isSocket = stdin.fd !== undefined && fstatSync(stdin.fd).isSocket()
  const timer = isSocket ? setTimeout(() => stdin.push(null), SOCKET_PATIENCE_MS) : undefined
  const parts: Buffer[] = []
  for await (const part of stdin) {
    clearTimeout(timer)
    parts.push(part)
  }
  clearTimeout(timer)
  return Buffer.concat(parts)
}

/** Opens a file in the user's editor, if there is a terminal and an editor. */
export function editor(terminal: Terminal): ((path: string) => void) | undefined {
  const { env } = terminal.streams
  const command = env.VISUAL || env.EDITOR
  if (!command || !terminal.isInteractive) return undefined
  return (path) => {
    // The shell splits the editor's own arguments. The path goes round it, in a variable.
    const file = process.platform === 'win32' ? '"%BLOG_FILE%"' : '"$BLOG_FILE"'
    const { status } = spawnSync(`${command} ${file}`, {
      shell: true,
      stdio: 'inherit',
      env: { ...env, BLOG_FILE: path },
    })
    if (status !== 0)
      throw new BlogError(`The editor (${command}) ended with an error, so nothing was published.`)
  }
}

async function ask(
  { streams: { stdin, stderr } }: Terminal,
  question: string,
  secret = false,
): Promise<string> {
  const silent = new Writable({ write: (_chunk, _encoding, done) => done() })
  const lines = createInterface({
    input: stdin,
    output: secret ? silent : stderr,
    terminal: true,
  })
  if (secret) stderr.write(question)
  try {
    // Ctrl-D closes the input, and the question would then wait for ever.
    const closed = new AbortController()
    lines.once('close', () => closed.abort())
    return await lines.question(question, { signal: closed.signal })
  } catch {
    throw new BlogError('Cancelled.')
  } finally {
    lines.close()
    if (secret) stderr.write('\n')
  }
}

export async function confirm(terminal: Terminal, question: string): Promise<boolean> {
  if (!terminal.isInteractive)
    throw new UsageError(
      'Nothing was spent. There is no terminal to ask on: add --yes to agree to this price.',
    )
  return /^y(?:es)?$/i.test((await ask(terminal, `${question} [y/N] `)).trim())
}

/** `isNew` asks twice. */
export async function askPassword(terminal: Terminal, isNew: boolean): Promise<string> {
  if (!terminal.isInteractive)
    throw new UsageError('This needs a password. There is no terminal to ask on: set BLOG_KEY_PASSWORD.')
  const password = await ask(terminal, 'Password: ', true)
  if (isNew && password !== (await ask(terminal, 'Again: ', true)))
    throw new BlogError('The two passwords differ. Try again.')
  return password
}
