import { type Address, isAddress } from '../chunks/chunk.js'
import { unlessLost } from '../chunks/errors.js'
import { Manifest } from '../manifests/manifest.js'
import type { Swarm } from '../store/swarm.js'
import type { Feed, Version } from './feed.js'
import { updateAt } from './feed-reader.js'
import { isSameVersion, isSubstitute } from './substitute.js'

/** In a site's `/` metadata: the index and root of the update that this version was built on. */
export const FOLLOWS = 'waggle-follows'

export async function predecessorOf(swarm: Swarm, site?: Address): Promise<Version | undefined> {
  const [index, root = ''] = (await new Manifest(swarm, site).settings())[FOLLOWS]?.split(':') ?? []
  return isAddress(root) ? { index: Number(index), root } : undefined
}

/** What each index of a feed was signed for. Behind a substitute, that is known only from the version after it. */
export class Versions {
  private readonly found = new Map<number, Promise<Version | undefined>>()

  constructor(
    private readonly swarm: Swarm,
    private readonly feed: Feed,
  ) {}

  at(index: number): Promise<Version | undefined> {
    const version = this.found.get(index) ?? this.find(index)
    this.found.set(index, version)
    return version
  }

  private async find(index: number): Promise<Version | undefined> {
    const update = await updateAt(this.swarm, this.feed, index)
    if (!update || !isSubstitute(update)) return update
    const followed = await predecessorOf(this.swarm, (await this.at(index + 1))?.root).catch(unlessLost)
    return followed?.index === index && isSameVersion(followed, update) ? followed : undefined
  }
}
