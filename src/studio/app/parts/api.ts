/** The page's one way to the studio's server. Paths are relative, so each has the token in it. */
import type { InferInput } from 'valibot'
import type { Said } from '../../calls/call.js'
import type { Calls } from '../../calls/index.js'

export type Given<Name extends keyof Calls> = InferInput<Calls[Name]['schema']>
export type Result<Name extends keyof Calls> = Awaited<ReturnType<Calls[Name]['run']>>
export type Overview = Result<'overview'>

export interface Listener {
  progress?(step: { label: string; done: number; total: number }): void
  waiting?(why: string): void
  warning?(message: string, file?: string): void
}

/** The server is not there, as against saying no. */
export class Offline extends Error {
  constructor() {
    super('The studio is not running. Start it again, and open the link that it prints.')
  }
}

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
    throw new Offline()
  }
}

async function answerTo<R>(path: string, init: RequestInit, listener?: Listener): Promise<R> {
  let last: Said<R> | undefined
  for await (const line of linesOf(path, init)) {
    last = JSON.parse(line) as Said<R>
    if ('progress' in last) listener?.progress?.(last.progress)
    if ('waiting' in last) listener?.waiting?.(last.waiting)
    if ('warning' in last) listener?.warning?.(last.warning, last.file)
  }
  if (last && 'result' in last) return last.result
  throw last && 'error' in last ? new Error(last.error) : new Offline()
}

export function call<Name extends keyof Calls>(
  name: Name,
  given: Given<Name>,
  listener?: Listener,
): Promise<Result<Name>> {
  const body = JSON.stringify(given)
  const keepalive = name === 'save' && body.length < KEEPALIVE_CHARACTERS
  return answerTo(
    `call/${name}`,
    { body, keepalive, headers: { 'content-type': 'application/json' } },
    listener,
  )
}

export interface Place {
  handle: string
  path: string
}

export const pictureUrl = ({ handle, path }: Place, href: string): string =>
  `picture?${new URLSearchParams({ handle, path, href })}`

/** Returns the link to it from that post. */
export const upload = (
  { handle, path }: Place,
  file: File,
  kind: 'picture' | 'attachment' = 'picture',
): Promise<string> =>
  answerTo(`${kind}?${new URLSearchParams({ handle, path, name: file.name })}`, { body: file })

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))
