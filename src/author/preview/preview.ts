import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { codeOf } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { stampOf } from '../../folder/files.js'
import { CONFIG_FILE } from '../../formats/config.js'
import { picturePaths } from '../../formats/look.js'
import { startLiveServer } from '../../gateway/live-server.js'
import { DraftSite } from './draft-site.js'

const DEFAULT_PORT = 1734
const POLL_MS = 200

/** Polling, unlike a watcher, sees every editor's way of saving, on every kind of disk. */
function snapshot({ dir, config }: Blog): string {
  try {
    const below = (name: string) =>
      existsSync(join(dir, name))
        ? readdirSync(join(dir, name), { recursive: true }).map((file) => join(name, String(file)))
        : []
    return [CONFIG_FILE, ...picturePaths(config), ...below('content'), ...below('templates')]
      .map((path) => path + stampOf(join(dir, path)))
      .join()
  } catch (error) {
    // Something was moved while we looked. The next look will differ from this one.
    return String(codeOf(error))
  }
}

/** Serves the blog with its drafts, and follows the files, until the result is closed. It publishes nothing. */
export async function preview(blog: Blog, port = DEFAULT_PORT) {
  const site = new DraftSite(blog)
  const stop = new AbortController()
  const server = await startLiveServer(port, site)
  const rebuild = async () => {
    const before = site.errors
    await site.rebuild()
    for (const error of site.errors) if (!before.includes(error)) blog.reporter.warn(error)
    server.reload()
  }

  let seen = snapshot(blog)
  await rebuild()
  const following = (async () => {
    for (let pause = POLL_MS; await sleep(pause, true, { signal: stop.signal }).catch(() => false); ) {
      const started = performance.now()
      const now = snapshot(blog)
      pause = Math.max(POLL_MS, (performance.now() - started) * 5)
      if (now === seen) continue
      seen = now
      await rebuild()
    }
  })()
  return {
    url: server.url,
    async close() {
      stop.abort()
      await following
      await server.close()
    },
  }
}
