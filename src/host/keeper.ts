/** What cron would do, in a thread of its own, so that no reader waits for it. */

import { Worker } from 'node:worker_threads'
import { messageOf } from '../base/errors.js'
import type { Blog, BlogOptions } from '../folder/blog.js'
import type { Environment } from '../folder/keys.js'

export interface KeeperSettings {
  options: BlogOptions & { env: Environment }
  intervalMs: number
}

/** Instants are ISO 8601. Nothing here is secret. */
export interface Upkeep {
  /** The last round that succeeded, and whether the latest one did. */
  aggregated?: string
  isFailing?: boolean
  /** Authors whose feeds could not be taken in. */
  authorProblems?: number
  /** Posts that are left out because this machine takes too long to render them. */
  slowPosts?: number
  checked?: string
  checkProblems?: number
}

export type KeeperMessage = { log: 'info' | 'warn'; message: string } | { upkeep: Upkeep }

/** Keeps `upkeep` current. The function that it returns stops it: every step of a round can be stopped safely. */
export function startKeeper(
  blog: Blog,
  intervalMs: number,
  upkeep: Upkeep,
): (graceMs: number) => Promise<void> {
  const { bee, batch } = blog.options
  const workerData: KeeperSettings = {
    options: { dir: blog.dir, bee, batch, env: { ...blog.env } },
    intervalMs,
  }
  const worker = new Worker(new URL('./keeper-worker.js', import.meta.url), { workerData, execArgv: [] })
  worker.on('message', (said: KeeperMessage) =>
    'log' in said ? blog.reporter[said.log](said.message) : Object.assign(upkeep, said.upkeep),
  )
  worker.on('error', (error) =>
    blog.reporter.warn(`Aggregating has stopped (${messageOf(error)}). Start the host again.`),
  )
  const ended = new Promise((resolve) => worker.once('exit', resolve)).then(() =>
    Object.assign(upkeep, { isFailing: true }),
  )
  return async (graceMs) => {
    worker.postMessage('stop')
    const timer = setTimeout(() => void worker.terminate(), graceMs)
    await ended
    clearTimeout(timer)
  }
}
