import type { WorkerCalls } from '../../messages.js'
import type { Line, Listener } from '../parts/line.js'
import type { Tabs } from './tabs.js'

/** A blob's URL is of the studio's origin, so it never gets a type that a browser would open as a document. */
const HARMLESS = /^image\/(?:png|jpeg|gif|webp|avif|bmp)$/

export class WorkerLine implements Line {
  readonly isInBrowser = true
  /** Hears of each call that has succeeded, before its caller does. */
  onDone: (name: string, given: object, result: unknown) => void = () => {}

  constructor(private readonly tabs: Tabs) {}

  async call(name: string, given: object, listener?: Listener): Promise<unknown> {
    const result = await this.tabs.call(name, given, listener)
    this.onDone(name, given, result)
    return result
  }

  ask<Name extends keyof WorkerCalls>(
    name: Name,
    given: Parameters<WorkerCalls[Name]>[0],
    listener?: Listener,
  ) {
    return this.call(name, given, listener) as Promise<ReturnType<WorkerCalls[Name]>>
  }

  upload: Line['upload'] = (place, file, kind) =>
    this.ask('upload', { ...place, kind, name: file.name, file })

  pictureUrl: Line['pictureUrl'] = async (place, href, over) => {
    const picture = await this.ask('picture', { ...place, href })
    over.throwIfAborted()
    if (!picture || !HARMLESS.test(picture.type)) throw new Error('There is no such picture.')
    const url = URL.createObjectURL(picture)
    over.addEventListener('abort', () => URL.revokeObjectURL(url))
    return url
  }
}
