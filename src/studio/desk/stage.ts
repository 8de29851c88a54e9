/** Where a preview is shown, as `#studio/desk/stage`. Never where it could run beside the studio's page. */

import type { Manifest } from '../../swarm/manifests/manifest.js'
import type { Desk } from './desk.js'

/** For a frame without scripts: an address on another site, or a page that needs nothing but itself. */
export type Shown = { url?: string; html?: string }

export interface Stage {
  /** Gives the origin that the frame may show, if it is given addresses. */
  start(): Promise<string>
  /** The page in the folder `dir` of a site. */
  show(site: Manifest, dir: string): Promise<Shown>
  /** Where the blog is shown while it has no node. */
  readonly blogUrl: string
  close(): Promise<void>
}

export type StageFor = (desk: Desk) => Stage
