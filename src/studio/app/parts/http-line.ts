/** The line to the studio's server on this computer. Paths are relative, so each has the token in it. */
import type { Said } from '../../calls/call.js'
import { type Line, type Listener, Offline, tell } from './line.js'

const NOT_RUNNING = 'The studio is not running. Start it again, and open the link that it prints.'
/** A browser lets a request outlive its tab only if it is small. */
const KEEPALIVE_CHARACTERS = 15_000

async function* linesOf(path: string, init: RequestInit): AsyncGenerator<string> {
  try {
    const { status, body } = await fetch(path, { method: 'POST', ...init })
    const reader = status === 401 ? undefined : body?.pipeThrough(new TextDecoderStream()).getReader()
    let rest = ''
    for (let part = await reader?.read(); part && !part.done; part = await reader?.read()) {
      const lines = (rest + part.value).split('\n')
      rest = lines.pop() ?? ''
      yield* lines
    }
    if (rest) yield rest
  } catch {
    throw new Offline(NOT_RUNNING)
  }
}

async function answerTo<R>(path: string, init: RequestInit, listener?: Listener): Promise<R> {
  let last: Said<R> | undefined
  for await (const line of linesOf(path, init)) {
    last = JSON.parse(line) as Said<R>
    tell(listener, last)
  }
  if (last && 'result' in last) return last.result
  throw last && 'error' in last ? new Error(last.error) : new Offline(NOT_RUNNING)
}

export const httpLine: Line = {
  isInBrowser: false,
  call(name, given, listener) {
    const body = JSON.stringify(given)
    const keepalive = name === 'save' && body.length < KEEPALIVE_CHARACTERS
    const headers = { 'content-type': 'application/json' }
    return answerTo(`call/${name}`, { body, keepalive, headers }, listener)
  },
  upload: ({ handle, path }, file, kind) =>
    answerTo(`${kind}?${new URLSearchParams({ handle, path, name: file.name })}`, { body: file }),
  pictureUrl: async ({ handle, path }, href) => `picture?${new URLSearchParams({ handle, path, href })}`,
}
