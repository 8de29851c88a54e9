/** A port of its own. To a browser that is another site, which the studio refuses. */

import { Hono } from 'hono'
import { randomHex } from '#base/crypto'
import { withoutScripts } from '../../author/preview/whole-page.js'
import { adminFeeds } from '../../folder/own-feeds.js'
import { siteResponse } from '../../gateway/live-server.js'
import { listen, type NodeEnv } from '../../http/app.js'
import type { Listening } from '../../http/listen.js'
import { loopbackOnly } from '../../http/loopback.js'
import { ADMIN, encodePath } from '../../post/names.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { Manifest } from '../../swarm/manifests/manifest.js'
import type { Desk } from './desk.js'
import type { Stage, StageFor } from './stage.js'

const NOTHING_ELSE =
  '<!doctype html><html lang="en"><title>Preview</title><main><h1>A preview has only the one post.</h1></main></html>'

class OwnPort implements Stage {
  private readonly secret = randomHex(16)
  private server?: Listening
  private shown?: Manifest

  constructor(private readonly desk: Desk) {}

  async start(): Promise<string> {
    const app = new Hono<NodeEnv>().use(loopbackOnly)
    const prefix = (name: string) => `/${this.secret}/${name}/`
    // The frame is an origin of its own, and a font is not loaded across origins without leave.
    app.get(`${prefix('draft')}look/*`, async (c, next) => {
      await next()
      c.header('access-control-allow-origin', '*')
    })
    app.get(`${prefix('draft')}*`, (c) =>
      siteResponse(
        c,
        this.shown,
        (html) => (html.includes('<main') ? withoutScripts(html) : NOTHING_ELSE),
        prefix('draft').length,
      ),
    )
    app.get(`${prefix('blog')}*`, (c) => {
      const { blog } = this.desk
      const root = blog.keys.has(ADMIN)
        ? new FeedLog(blog.store, adminFeeds(blog).home).head()?.root
        : undefined
      return siteResponse(
        c,
        root ? new Manifest(blog.swarm(), root) : undefined,
        (html) => html,
        prefix('blog').length,
      )
    })
    this.server = await listen(app, { port: 0 })
    return this.server.url
  }

  async show(site: Manifest, dir: string) {
    this.shown = site
    return { url: `${this.server?.url}/${this.secret}/draft/${encodePath(dir)}?${site.root?.slice(0, 8)}` }
  }

  get blogUrl(): string {
    return `${this.server?.url}/${this.secret}/blog/`
  }

  async close(): Promise<void> {
    await this.server?.close()
  }
}

export const stageFor: StageFor = (desk) => new OwnPort(desk)
