import { drawPreview, measureImage, PICTURES_AT_ONCE } from '#author/content/images'
import type { Bytes } from '#base/bytes'
import { limiter, mapLimited } from '../../base/concurrency.js'
import { codeOf } from '../../base/errors.js'
import type { Session } from '../../folder/session.js'
import { LIMITS } from '../../post/limits.js'
import { digest } from '../../post/names.js'
import type { Address, ChunkSink } from '../../swarm/chunks/chunk.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { readFile } from '../../swarm/chunks/file-reader.js'
import { writeFile } from '../../swarm/chunks/file-writer.js'
import type { LocalStore } from '../../swarm/store/local-store.js'
import { Swarm } from '../../swarm/store/swarm.js'
import { type Measured, RECIPES, type Wanted } from './images.js'

export type Resized = Pick<Measured, 'width' | 'height'> & { copies: { width: number; ref: Address }[] }

/** Makes each picture's smaller copies once, however many posts have it and wherever a run is cut short. */
export class Resizer {
  private readonly results = new Map<string, Promise<Resized>>()
  private readonly previews = new Map<Address, Promise<Address>>()
  private readonly inTurn = limiter(PICTURES_AT_ONCE)

  /** What is made is noted in `store`. Without one it lasts for this run. */
  constructor(
    private readonly sink: ChunkSink,
    private readonly store?: LocalStore,
  ) {}

  /** `read` gives the bytes of `ref`, and is called only when its turn comes, so that few pictures are in memory. */
  resize(ref: Address, read: () => Bytes, wanted: Wanted): Promise<Resized> {
    const key = `${ref} ${digest(JSON.stringify([RECIPES, wanted]), 12)}`
    const result =
      this.results.get(key) ??
      this.inTurn(async () => (await this.noted(key)) ?? this.make(key, read(), wanted)).catch((error) => {
        // A mishap may be over by the next time.
        if (codeOf(error)) this.results.delete(key)
        throw error
      })
    this.results.set(key, result)
    return result
  }

  preview(ref: Address, read: () => Bytes, isVector: boolean): Promise<Address> {
    const result =
      this.previews.get(ref) ??
      this.inTurn(async () => writeFile(this.sink, await drawPreview(read(), isVector))).catch((error) => {
        this.previews.delete(ref)
        throw error
      })
    this.previews.set(ref, result)
    return result
  }

  private async noted(key: string): Promise<Resized | undefined> {
    const { store } = this
    const noted = store && resizedIn(store).get(key)
    if (!noted) return undefined
    const isWhole = await mapLimited(noted.copies, 1, ({ ref }) =>
      readFile(new Swarm({ store }), ref, LIMITS.photoBytes).catch(
        (error) => !isFault(error, 'lost') && Promise.reject(error),
      ),
    )
    return isWhole.every(Boolean) ? noted : undefined
  }

  private async make(key: string, bytes: Bytes, wanted: Wanted): Promise<Resized> {
    const { copies, ...size } = await measureImage(bytes, wanted)
    const resized = {
      ...size,
      copies: copies.map(({ width, bytes }) => ({ width, ref: writeFile(this.sink, bytes) })),
    }
    const { store } = this
    if (copies.length > 0) store?.transaction(() => resizedIn(store).set(key, resized))
    return resized
  }
}

export const resizedIn = (store: LocalStore) => store.table<Resized>('resized')

export const resizerFor = ({ swarm, dryRun }: Session): Resizer =>
  new Resizer(swarm, dryRun ? undefined : swarm.store)
