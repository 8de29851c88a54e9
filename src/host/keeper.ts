/** What cron would do, in a thread of its own, so that no reader waits for it. */

import { setTimeout as sleep } from 'node:timers/promises'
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
  /** Authors whose feeds are not all under the blog's batch. */
  keepProblems?: number
  /** The batch should have been extended, and the budget or the wallet did not allow it. */
  isUnderfunded?: boolean
  checked?: string
  checkProblems?: number
}

export type KeeperMessage = { log: 'info' | 'warn'; message: string } | { upkeep: Upkeep }

/** The pause before a thread that has died is started again doubles from the first to the last. */
const RESTART_MS = { first: 500, last: 30_000 }

/** Keeps `upkeep` current. The function that it returns stops it: every step of a round can be stopped safely. */
export function startKeeper(
  blog: Blog,
  intervalMs: number,
  upkeep: Upkeep,
): (graceMs: number) => Promise<void> {
  const over = new AbortController()
  let worker: Worker | undefined
  let [pauseMs, lastFault] = [RESTART_MS.first, '']

  function run(): Promise<unknown> {
    const { bee, batch, env = process.env } = blog.options
    const workerData: KeeperSettings = { options: { dir: blog.dir, bee, batch, env: { ...env } }, intervalMs }
    const started = new Worker(new URL('./keeper-worker.js', import.meta.url), { workerData, execArgv: [] })
    started.on('message', (said: KeeperMessage) => {
      if ('log' in said) return blog.reporter[said.log](said.message)
      Object.assign(upkeep, said.upkeep)
      if (said.upkeep.isFailing === false) [pauseMs, lastFault] = [RESTART_MS.first, '']
    })
    started.on('error', (error) => {
      if (messageOf(error) !== lastFault)
        blog.reporter.warn(`Aggregating has stopped (${messageOf(error)}), and is started again.`)
      lastFault = messageOf(error)
    })
    worker = started
    return new Promise((resolve) => started.once('exit', resolve))
  }

  const supervising = (async () => {
    do {
      await run()
      upkeep.isFailing = true
      pauseMs = Math.min(2 * pauseMs, RESTART_MS.last)
    } while (await sleep(pauseMs, true, { signal: over.signal }).catch(() => false))
  })()
  return async (graceMs) => {
    over.abort()
    worker?.postMessage('stop')
    const timer = setTimeout(() => void worker?.terminate(), graceMs)
    await supervising
    clearTimeout(timer)
  }
}
