import type { Entry } from '../formats/entry.js'
import type { Website } from '../swarm/manifests/website.js'
import type { SiteSettings } from './model.js'
import { catalogueDir, postDir } from './paths.js'
import { PieceStore } from './timeline/piece-store.js'
import { Timeline } from './timeline/timeline.js'

/** On a post's `index.md`: its timeline key, which leads from a slug to its entry without a search. */
export const KEY_METADATA = 'Waggle-Key'

/** The posts that a site holds, by author. */
export class PublishedPosts {
  private readonly timelines = new Map<string, Timeline<Entry>>()

  constructor(
    readonly site: Website,
    private readonly settings: Pick<SiteSettings, 'author' | 'timezone'>,
  ) {}

  of(handle: string): Timeline<Entry> {
    const timeline =
      this.timelines.get(handle) ??
      new Timeline<Entry>(
        new PieceStore(this.site, catalogueDir(this.settings, handle)),
        this.settings.timezone,
      )
    this.timelines.set(handle, timeline)
    return timeline
  }

  /** As it was before any pending edit. */
  async find(handle: string, slug: string): Promise<Entry | undefined> {
    const source = await this.site.base.get(`${postDir(this.settings, handle, slug)}index.md`)
    const key = source?.metadata?.[KEY_METADATA]
    return key ? (await this.of(handle).pieceFor(key)).posts.find((post) => post.slug === slug) : undefined
  }
}
