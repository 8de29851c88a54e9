import type { Bytes } from '#base/bytes'
import { forEachLimited } from '../../base/concurrency.js'
import { BlogError } from '../../base/errors.js'
import { type Address, CHUNK_SIZE, type ChunkSource } from '../chunks/chunk.js'
import { isFault } from '../chunks/errors.js'
import { openFile } from '../chunks/file-reader.js'
import { siteParts } from '../manifests/walk.js'
import type { Swarm } from '../store/swarm.js'

const PARALLEL = 8

export class TooLargeError extends BlogError {}

/**
 * Brings versions of sites into the local store, and goes on past what is lost. They may be anybody's, so each chunk is
 * looked at once however often it is referred to, and no more than `allowance` are fetched.
 */
export class Copier implements ChunkSource {
  /** Those that the store now has, and those that are nowhere. */
  readonly chunks = new Set<Address>()
  readonly lost = new Set<Address>()
  private readonly nodes = new Set<Address>()

  constructor(
    private readonly swarm: Swarm,
    private allowance = Number.POSITIVE_INFINITY,
  ) {}

  async get(address: Address): Promise<Bytes> {
    if (!this.swarm.store.has(address) && this.swarm.node && --this.allowance < 0)
      throw new TooLargeError('it is larger than its quota')
    return this.swarm.get(address)
  }

  /** With `base`, only what that version does not have. Returns whether nothing more has turned out to be lost. */
  async site(root: Address, base?: Address): Promise<boolean> {
    const before = this.lost.size
    const onFault = (address: Address, error: unknown) => this.noteLoss(address, error)
    const { nodes, files } = await siteParts(this, root, { base, onFault, seen: this.nodes })
    await forEachLimited([...nodes, ...files.map(({ ref }) => ref)], 2 * PARALLEL, (ref) => this.file(ref))
    return this.lost.size === before
  }

  async file(address: Address, isLeaf = false): Promise<void> {
    if (this.chunks.has(address) || this.lost.has(address)) return
    this.chunks.add(address)
    if (isLeaf && this.swarm.store.has(address)) return
    const file = await openFile(this, address).catch((error) => this.noteLoss(address, error))
    await forEachLimited(file?.children ?? [], PARALLEL, (child) =>
      this.file(child.address, child.size <= CHUNK_SIZE),
    )
  }

  private noteLoss(address: Address, error: unknown): undefined {
    if (!isFault(error, 'lost', 'invalid', 'corrupt')) throw error
    this.chunks.delete(address)
    this.lost.add(address)
  }
}
