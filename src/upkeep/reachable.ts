import { unlessFaulty } from '../base/errors.js'
import { refsInPiece } from '../formats/catalogue.js'
import { parseJson } from '../formats/parts/json-file.js'
import { LIMITS } from '../post/limits.js'
import { isCataloguePiece } from '../site/paths.js'
import { type Address, CHUNK_SIZE, ZERO_ADDRESS } from '../swarm/chunks/chunk.js'
import { unlessLost } from '../swarm/chunks/errors.js'
import { openFile, readFile } from '../swarm/chunks/file-reader.js'
import { MAX_PATH_BYTES, Manifest } from '../swarm/manifests/manifest.js'
import type { Swarm } from '../swarm/store/swarm.js'

/** The chunks in the local store that some versions lead to. What the store lacks is passed over. */
export class Reachable {
  readonly chunks = new Set<Address>()
  private readonly nodes = new Set<Address>()
  private readonly manifest: Manifest

  constructor(private readonly swarm: Swarm) {
    this.manifest = new Manifest(swarm)
  }

  async addSite(address: Address | undefined, path = ''): Promise<void> {
    if (!address || this.nodes.has(address)) return
    this.nodes.add(address)
    await this.addFile(address)
    const node = await this.manifest.node(address).catch(unlessLost)
    if (!node || path.length > MAX_PATH_BYTES) return
    if (node.entry !== '' && node.entry !== ZERO_ADDRESS) await this.addFile(node.entry)
    // A catalogue names each post's source, of which the site itself may only have a padded copy.
    if (node.entry !== '' && isCataloguePiece(path)) {
      const bytes = await readFile(this.swarm, node.entry, LIMITS.pieceBytes).catch(unlessLost)
      const piece = bytes && unlessFaulty(() => parseJson(bytes, path))
      for (const ref of refsInPiece(piece)) await this.addFile(ref)
    }
    for (const { child, prefix } of node.forks) await this.addSite(child, path + prefix)
  }

  private async addFile(address: Address): Promise<void> {
    if (this.chunks.has(address)) return
    this.chunks.add(address)
    for (const child of (await openFile(this.swarm, address).catch(unlessLost))?.children ?? []) {
      if (child.size <= CHUNK_SIZE) this.chunks.add(child.address)
      else await this.addFile(child.address)
    }
  }
}
